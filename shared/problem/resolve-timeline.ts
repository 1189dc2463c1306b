import type { Contract } from '../contracts/contract.js';
import { refuse } from '../errors.js';
import { LIMITS } from '../fields/limits.js';
import type { ModelSpec } from '../models/index.js';
import type { Model } from '../models/model.js';
import { Timeline } from '../paths/timeline.js';

/** A model's own choice of steps stops here; `maxStep` can ask for more. */
const MOST_CHOSEN_STEPS = 2000;

/** The instant before a break, as a share of the maturity: too short to move an average, yet well above `TIME_RESOLUTION`. */
const INSTANT = 1e-6;

export function resolveTimeline(spec: { model: ModelSpec }, model: Model, contract: Contract): Timeline {
  const { dates, fixings = [] } = contract;
  const { breaks = [] } = model;
  const { rate, dividends, volatilities } = model.market;
  const maturity = dates[dates.length - 1].time;
  const curves = new Set([rate, ...dividends, ...volatilities]);
  // A trapezoid must end before a drop in the price, or it would spread the drop over its whole step.
  const eves = contract.averagesContinuously ? breaks.map((time) => time - INSTANT * maturity) : [];
  const all = [...[...curves].flatMap((curve) => curve.knots), ...breaks, ...eves, ...fixings];
  const knots = new Set(all.filter((knot) => knot < maturity));
  const advised = Math.max(model.advisedStep?.(maturity) ?? Infinity, maturity / MOST_CHOSEN_STEPS);
  const wanted = spec.model.maxStep ?? advised;
  const limit = model.stepLimit && model.stepLimit.years < wanted ? model.stepLimit : undefined;
  const maxStep = limit?.years ?? wanted;
  const timeline = maturity / maxStep > LIMITS.steps ? undefined : new Timeline(dates, [...knots], maxStep);
  if (timeline && timeline.steps <= LIMITS.steps) return timeline;
  const tooMany = `makes more than ${LIMITS.steps} simulation steps`;
  if (limit) refuse(limit.field, `${tooMany}; lower it, or use a shorter maturity or fewer dates`);
  const field = spec.model.maxStep === undefined ? 'contract.dates' : 'model.maxStep';
  refuse(field, `${tooMany}; use longer steps, or fewer dates or curve points`);
}
