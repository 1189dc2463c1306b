// What is expected, on each step, of a basket's last value or of its average: how it grows, and how far it may move.
import type { Schedule } from '../../../../formulas/block.js';
import { typicalCorrelation } from '../../../../market/correlation.js';
import { forwardsAt } from '../../../../market/forwards.js';
import { perCurve } from '../../../../market/market.js';
import type { Curve } from '../../../../numerics/curve.js';
import { exp, square, sum, tabulate } from '../../../../numerics/elementary.js';
import type { Problem } from '../../../../problem/problem.js';

/** Annual variances count as at least this, so that ratios of them stay finite. */
const LEAST_VARIANCE = 1e-10;

/** The underlying at maturity is what is settled by now, plus a part that is still open. */
export interface Outlook {
  /** For each asset, the open part's forward per unit of its price. */
  readonly growths: readonly Schedule[];
  /** The share of the open part that the coming step moves, and the share that the step settles. */
  readonly movingShare: Schedule;
  readonly settles: Schedule;
  /** Over the later steps, its logarithm's variance is `base` + `memory` × the basket's annual variance now. */
  readonly base: Schedule;
  readonly memory: Schedule;
  /** Years of variance in those steps, each counted by the square of its `movingShare`. */
  readonly years: Schedule;
  /** From each time to the maturity. */
  readonly discount: Schedule;
}

const scheduleOf =
  (values: readonly number[]): Schedule =>
  (step) =>
    values[step] || 0;

/** The annual variance of the basket's return that today's market expects on each step. */
function expectedVariances({ model: { market }, timeline }: Problem, weights: readonly number[]): number[] {
  const { spots, correlation, volatilities } = market;
  const size = sum(weights.map((weight, i) => weight * spots[i]));
  const byStep = perCurve(volatilities, (curve) =>
    tabulate(timeline.steps, (step) => curve.mean(timeline.times[step], timeline.times[step + 1])),
  );
  const flat = typicalCorrelation(correlation, spots.length);
  return tabulate(timeline.steps, (step) => {
    const loadings = weights.map((weight, i) => (weight * spots[i] * byStep[i][step]) / size);
    return Math.max((1 - flat) * sum(loadings.map(square)) + flat * square(sum(loadings)) || 0, LEAST_VARIANCE);
  });
}

/** `settledShare` is the share of the underlying at maturity that is known at each time. */
export function outlookOf(problem: Problem, weights: readonly number[], settledShare: Schedule): Outlook {
  const { model, timeline, contract } = problem;
  const { market } = model;
  const { times, steps, dt, maturity } = timeline;
  const open = (step: number): number => 1 - settledShare(step);
  /** What a step settles at its first price and not at its last, as a trapezoid does. */
  const early = (step: number): number => (contract.averagesContinuously ? (open(step) - open(step + 1)) / 2 : 0);
  const moving = (step: number): number => open(step) - early(step);

  function growthOf(yields: Curve, asset?: number): Schedule {
    const carry = {
      spot: asset === undefined ? 1 : market.spots[asset],
      growth: market.rate.plus(yields, -1),
      dividends: asset === undefined ? [] : market.discreteDividends[asset],
    };
    const forwards = forwardsAt(carry, times);
    const growths = tabulate(steps + 1, () => 0);
    for (let step = steps - 1; step >= 0; step--) {
      const later = growths[step + 1] + moving(step) - open(step + 1);
      growths[step] = early(step) + later * (forwards[step + 1] / forwards[step] || 0);
    }
    return scheduleOf(growths);
  }

  // A `varianceLaw` says what each asset's variance will be, so `memory` then counts years alone.
  const variances = model.varianceLaw ? tabulate(steps, () => 1) : expectedVariances(problem, weights);
  const reversion = model.varianceLaw?.meanReversion ?? 0;
  const [expected, remembered, years] = tabulate(3, () => tabulate(steps, () => 0));
  for (let step = steps - 2; step >= 0; step--) {
    const weight = square(moving(step + 1)) * dt(step + 1);
    const lasting = exp(-reversion * dt(step + 1));
    years[step] = years[step + 1] + weight;
    expected[step] = expected[step + 1] + weight * variances[step + 1];
    remembered[step] = lasting * (remembered[step + 1] + weight * variances[step + 1]);
  }
  const ofOpen = (total: (step: number) => number): Schedule =>
    scheduleOf(tabulate(steps, (step) => total(step) / square(open(step))));
  return {
    growths: perCurve(market.dividends, (yields) => growthOf(yields)).map((shared, asset) =>
      market.discreteDividends[asset].length > 0 ? growthOf(market.dividends[asset], asset) : shared,
    ),
    movingShare: (step) => moving(step) / open(step) || 0,
    settles: (step) => 1 - open(step + 1) / open(step) || 0,
    base: ofOpen((step) => expected[step] - remembered[step]),
    memory: ofOpen((step) => remembered[step] / variances[step]),
    years: ofOpen((step) => years[step]),
    discount: (step) => exp(-market.rate.integral(times[step], maturity)),
  };
}
