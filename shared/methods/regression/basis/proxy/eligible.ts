// Which options have a proxy.
import type { Curve } from '../../../../numerics/curve.js';
import { sum } from '../../../../numerics/elementary.js';
import { optionOf, type Problem } from '../../../../problem/problem.js';

/**
 * Where carry over the life takes the forward this many standard deviations away from the money, holders exercise long
 * before the maturity. A European's value then tells little, and costs more than it saves.
 */
const MOST_CARRY = 0.9;

function isExercisedSoon(problem: Problem): boolean {
  const { model, timeline, priceDeviation, level } = problem;
  const { type, exercise } = optionOf(problem);
  const { rate, dividends } = model.market;
  const yields = sum(dividends.map((curve) => curve.integral(0, timeline.maturity))) / model.assets;
  const carry = (type === 'put' ? 1 : -1) * (rate.integral(0, timeline.maturity) - yields);
  return exercise !== 'european' && carry > (MOST_CARRY * priceDeviation) / level;
}

/** Whether an option on an extreme pays once any price passes the strike, and not only once all do. */
export function needsOneLeg(problem: Problem): boolean {
  const { type, underlying } = optionOf(problem);
  return underlying === (type === 'call' ? 'max' : 'min');
}

/**
 * Where ranked prices give control variates nearly as good for far less work. They say all about like legs; and a call's
 * value lies in the far tails of its most volatile legs, which a soft maximum follows no better.
 */
function isRankingEnough(problem: Problem): boolean {
  const { law, market } = problem.model;
  const areSame = (curves: readonly Curve[]): boolean => curves.every((curve) => curve.equals(curves[0]));
  const areLegsAlike = areSame(market.volatilities) && areSame(market.dividends);
  const isPlain = law !== undefined && problem.spec.steering === undefined;
  return isPlain && needsOneLeg(problem) && (areLegsAlike || optionOf(problem).type === 'call');
}

function hasStandIn(problem: Problem): boolean {
  const { underlying = 'basket' } = optionOf(problem);
  const isExtreme = underlying === 'max' || underlying === 'min';
  if (isExtreme && problem.model.assets > 1) return !isRankingEnough(problem);
  const isSum = isExtreme || underlying === 'basket' || underlying === 'time-average';
  return isSum && (problem.contract.weights?.every((weight) => weight >= 0) ?? false);
}

/** Whether a problem's first control variate is the proxy's gain, whose coefficient is near 1. */
export function hasProxy(problem: Problem): boolean {
  const { spec, model } = problem;
  if (spec.contract.type === 'term-sheet' || !model.proportional || (spec.jumpFactor && !spec.steering)) return false;
  const { type, strike, knockOut } = optionOf(problem);
  const hasFixedStrike = type !== 'custom' && typeof strike === 'number' && strike > 0;
  return hasFixedStrike && hasStandIn(problem) && !knockOut && !isExercisedSoon(problem);
}
