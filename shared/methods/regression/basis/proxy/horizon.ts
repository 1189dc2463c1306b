// What is expected of each asset between a step and the maturity.
import type { Schedule } from '../../../../formulas/block.js';
import type { Term } from '../../../../formulas/link.js';
import { typicalCorrelation } from '../../../../market/correlation.js';
import { forwardsAt } from '../../../../market/forwards.js';
import { perCurve } from '../../../../market/market.js';
import { exp, expm1, square, sum, tabulate } from '../../../../numerics/elementary.js';
import type { Basis } from '../basis.js';

/** Variances count as at least this, so that distances in standard deviations stay finite. */
const LEAST_VARIANCE = 1e-8;

export type Horizon = {
  /** For each asset, its forward per unit of its price. */
  readonly growths: readonly Schedule[];
  /** For each asset, the variance of its logarithm: a term of `before`. */
  readonly atTheMoney: readonly Term[];
  /** What a unit of annual variance that a step adds to an asset leaves in that. */
  readonly memory: Schedule;
  readonly discount: Schedule;
};

/**
 * One coefficient for all pairs of logarithms at the maturity. Jumps add to their variances alone. They count by the
 * chance that a pair has any, as a rare one leaves most pairs as close as ever, however large it is.
 */
export function legsCorrelationOf({ paths: { jumps }, problem: { model, timeline } }: Basis): number {
  const { correlation, volatilities } = model.market;
  const ofDiffusions = typicalCorrelation(correlation, model.assets);
  if (!jumps) return ofDiffusions;
  const diffusiveShares = volatilities.map((curve, i) => {
    const diffusive = curve.map(square).integral(0, timeline.maturity);
    const expected = jumps.intensities[i] * timeline.maturity;
    return diffusive / (diffusive - expm1(-2 * expected) * expected * jumps.meanSquares[i] + LEAST_VARIANCE);
  });
  return (ofDiffusions * sum(diffusiveShares)) / model.assets;
}

export function horizonOf({ before, paths, problem: { model, timeline } }: Basis): Horizon {
  const { market, varianceLaw } = model;
  const { times, steps, maturity } = timeline;
  function byStep(from: (step: number) => number): Schedule {
    const values = tabulate(steps, from);
    return (step) => values[step] || 0;
  }
  const reversion = varianceLaw?.meanReversion ?? 0;
  const lasting = (years: number): number => (reversion > 0 ? -expm1(-reversion * years) / reversion : years);
  const years = byStep((step) => maturity - times[step]);

  function variancesOf(): Term[] {
    const now = before.with({ years, LEAST_VARIANCE, sigma: paths.volatilities });
    if (varianceLaw) {
      return now
        .with({ theta: varianceLaw.longVariances, lasts: (step) => lasting(years(step)) })
        .list('theta * max(years - lasts, 0) + LEAST_VARIANCE + lasts * sigma^2');
    }
    if (model.hasRandomVolatility) return now.list('LEAST_VARIANCE + years * sigma^2');
    const diffusive = perCurve(market.volatilities, (curve) => {
      const squared = curve.map(square);
      return byStep((step) => squared.integral(times[step], maturity));
    });
    const jumping = paths.jumps?.intensities.map((intensity, i) => intensity * (paths.jumps?.meanSquares[i] ?? 0));
    return now.with({ diffusive, jumping: jumping ?? 0 }).list('diffusive + years * jumping + LEAST_VARIANCE');
  }

  return {
    growths: tabulate(model.assets, (i) => {
      const growth = market.rate.plus(market.dividends[i], -1);
      const forwards = forwardsAt({ spot: market.spots[i], growth, dividends: market.discreteDividends[i] }, times);
      return byStep((step) => forwards[steps] / forwards[step]);
    }),
    atTheMoney: variancesOf(),
    memory: byStep((step) => lasting(maturity - times[step + 1])),
    discount: byStep((step) => exp(-market.rate.integral(times[step], maturity))),
  };
}
