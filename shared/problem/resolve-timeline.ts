import type { Contract } from '../contracts/contract.js';
import { refuse } from '../errors.js';
import { LIMITS } from '../fields/limits.js';
import type { ModelSpec } from '../models/index.js';
import type { Model } from '../models/model.js';
import { Timeline } from '../paths/timeline.js';
import { needsSteps, tapered } from './steered-steps.js';
import type { Steering } from './steering.js';

/** A model's own choice of steps stops here; `maxStep` can ask for more. */
const MOST_CHOSEN_STEPS = 2000;

/** The instant before a break, as a share of the maturity: too short to move an average, yet well above `TIME_RESOLUTION`. */
const INSTANT = 1e-6;

/** A trapezoid must not span a change in a curve, and must end just before a drop, or it would spread it over its step. */
function trapezoidKnots({ market, breaks = [], hasRandomVolatility }: Model, maturity: number): number[] {
  const curves = new Set([market.rate, ...market.dividends, ...(hasRandomVolatility ? [] : market.volatilities)]);
  return [...[...curves].flatMap((curve) => curve.knots), ...breaks.map((time) => time - INSTANT * maturity)];
}

interface Spec {
  readonly model: ModelSpec;
  readonly steering?: Steering;
}

/** Uneven steps would add to the error of inexact ones, and the noise of jumps or an average is spread over all. */
function isToTaper(spec: Spec, { weakOrder, jumpLaws }: Model, { pathDependent }: Contract): boolean {
  const staysEven =
    spec.model.maxStep !== undefined || weakOrder !== undefined || jumpLaws !== undefined || pathDependent;
  return needsSteps(spec.steering) && !staysEven;
}

export function resolveTimeline(spec: Spec, model: Model, contract: Contract): Timeline {
  const { dates, fixings = [] } = contract;
  const maturity = dates[dates.length - 1].time;
  const forAverage = contract.averagesContinuously ? trapezoidKnots(model, maturity) : [];
  const all = [...(model.knots ?? []), ...(model.breaks ?? []), ...forAverage, ...fixings];
  const knots = new Set(all.filter((knot) => knot < maturity));
  const advised = Math.max(model.advisedStep?.(maturity) ?? Infinity, maturity / MOST_CHOSEN_STEPS);
  const wanted = spec.model.maxStep ?? advised;
  const limit = model.stepLimit && model.stepLimit.years < wanted ? model.stepLimit : undefined;
  const maxStep = limit?.years ?? wanted;
  const stepFrom = (time: number): number => {
    const own = spec.model.maxStep === undefined ? model.advisedStepFrom?.(time) : undefined;
    return Math.min(maxStep, Math.max(own ?? Infinity, maturity / MOST_CHOSEN_STEPS));
  };
  const even = maturity / maxStep > LIMITS.steps ? undefined : new Timeline(dates, [...knots], stepFrom);
  const timeline =
    even && isToTaper(spec, model, contract) ? tapered(even, [...knots], model.stepLimit?.years ?? Infinity) : even;
  if (timeline && timeline.steps <= LIMITS.steps) return timeline;
  const tooMany = `makes more than ${LIMITS.steps} simulation steps`;
  if (limit) refuse(limit.field, `${tooMany}; lower it, or use a shorter maturity or fewer dates`);
  const field = spec.model.maxStep === undefined ? 'contract.dates' : 'model.maxStep';
  refuse(field, `${tooMany}; use longer steps, or fewer dates or curve points`);
}
