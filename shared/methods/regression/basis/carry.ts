// Where the carry alone makes up for waiting. A convex payoff is worth at least what it pays at the forwards (Jensen's
// inequality), so where that is no less than today's reward, exercise is never better than waiting for the next date.
// The policy then waits, and the duality gap skips the date (after Broadie and Cao, 2008). Such decisions are often
// close, so that they would take many inner paths, and their noise would pass for a gap.
import type { Row, Schedule } from '../../../formulas/block.js';
import type { Scope } from '../../../formulas/scope.js';
import { perCurve } from '../../../market/market.js';
import { dividendsByStep } from '../../../models/market-terms.js';
import type { Curve } from '../../../numerics/curve.js';
import { expm1, tabulate } from '../../../numerics/elementary.js';
import { optionOf, type Problem } from '../../../problem/problem.js';
import type { Basis } from './basis.js';
import { needsOneLeg } from './proxy/eligible.js';
import type { RankedLegs } from './ranked-legs.js';

/** A call or a put that nothing can end, where the curves give the forwards. A random volatility moves a quanto's. */
function isPlainOption({ spec: { contract }, model }: Problem): boolean {
  if (contract.type !== 'call' && contract.type !== 'put') return false;
  const hasRandomCarry = model.hasRandomRate || (model.hasRandomVolatility && model.market.quanto);
  return typeof contract.strike === 'number' && !contract.knockOut && !hasRandomCarry;
}

/** By step: the next with a date of exercise, or nothing where there is none, or a dividend falls on the way. */
function nextDatesOf({ timeline, model }: Problem): (number | undefined)[] {
  const dividends = dividendsByStep(model.market, timeline);
  const nexts = tabulate<number | undefined>(timeline.steps + 1, () => undefined);
  for (let step = timeline.steps - 1; step >= 0; step--) {
    if (!dividends[step]) nexts[step] = timeline.canExercise[step + 1] ? step + 1 : nexts[step + 1];
  }
  return nexts;
}

/**
 * `change` is a formula in `scope` for the underlying's discounted forward less its value, given the same for each
 * price of 1, its `carries`. Changes keep their digits in float32 however near the next date is.
 */
function waitWhere(basis: Basis, scope: Scope, change: string): void {
  const { problem } = basis;
  const { times } = problem.timeline;
  const { market } = problem.model;
  const nexts = nextDatesOf(problem);
  function carryAt(rate: Curve): Schedule {
    const carries = nexts.map((next = 0, step) => (next > 0 ? expm1(-rate.integral(times[step], times[next])) : 0));
    return (step) => carries[step];
  }
  const { type, strike } = optionOf(problem);
  basis.mustWait = scope
    .with({ carries: perCurve(market.dividends, carryAt), ofCash: carryAt(market.rate), S: basis.paths.prices })
    .with({ sign: type === 'call' ? 1 : -1, strike: strike as number })
    .with({ isKnown: (step) => Number(nexts[step] !== undefined) })
    .keep(`(sign * (${change}) >= sign * strike * ofCash) * isKnown`);
}

/** For an option on the basket with that `value`. */
export function addBasketCarry(basis: Basis, value: Row, weights: readonly number[]): void {
  if (!isPlainOption(basis.problem)) return;
  const { dividends } = basis.problem.model.market;
  const areAlike = dividends.every((own) => own === dividends[0]);
  waitWhere(
    basis,
    basis.before.with({ value, weights }),
    areAlike ? 'carries[1] * value' : 'sum(weights * carries * S)',
  );
}

/** A call on a maximum, or a put on a minimum, is worth at least the same option on its leader. */
export function addLeaderCarry(basis: Basis, { best, leader }: RankedLegs): void {
  if (!isPlainOption(basis.problem) || !needsOneLeg(basis.problem)) return;
  waitWhere(basis, basis.before.with({ best, leader }), 'carries[leader] * best[1]');
}
