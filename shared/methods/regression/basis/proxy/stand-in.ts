// A lognormal variable that stands in for a basket's last value, or for the part of its average that is still open.
import type { Schedule } from '../../../../formulas/block.js';
import type { Term } from '../../../../formulas/link.js';
import { optionOf } from '../../../../problem/problem.js';
import type { Basis } from '../basis.js';
import type { Outlook } from './outlook.js';

/** Keeps quotients finite where prices, as shares of the level, or their variances movingShare 0. */
export const LEAST = 1e-10;

/**
 * A variance that moves with the price tilts the smile. The strike's variance takes `share` of the slope at the money,
 * which flattens further out, and changes by at most the power `most` of e.
 */
const SKEW = { share: 0.5, most: 1 };

/** The share of the underlying at maturity that is known at each time, and that share's mean. */
export interface Settled {
  readonly share: Schedule;
  readonly mean: Term;
}

/** As it is before a step, in terms that outlast the step. Prices are shares of the problem's level. */
export type StandIn = {
  readonly forward: Term;
  /** The contract's strike, less what is settled. */
  readonly strike: Term;
  /** Each asset's share of the forward, and that times its volatility without jumps. */
  readonly shares: readonly Term[];
  readonly loadings: readonly Term[];
  /** The annual variance that the loadings make. */
  readonly variance: Term;
  /** Variances of the logarithm: in the coming step without jumps, after it, and in all. */
  readonly inStep: Term;
  readonly later: Term;
  readonly whole: Term;
};

export function standInOf(basis: Basis, weights: readonly number[], settled: Settled, outlook: Outlook): StandIn {
  const { before, paths, problem } = basis;
  const { model, level, timeline } = problem;
  const { jumps } = paths;
  const { varianceLaw } = model;
  const market = before
    .with({ ...outlook, ...settled, weights, level, LEAST, dt: timeline.dt })
    .with({ S: paths.prices, sigma: jumps?.diffusive ?? paths.volatilities })
    .define({ parts: 'weights * growths / level * S' });
  const forward = market.hold('sum(parts) + LEAST');
  const strike = market.with({ K: optionOf(problem).strike as number }).hold('max((K - share * mean) / level, LEAST)');
  const shares = market.with({ forward }).define({ perForward: '1 / forward' }).holdAll('parts * perForward');
  const loadings = market.with({ shares }).holdAll('shares * sigma');
  const variance = before.with({ own: model.market.correlation.varianceOf(before, loadings) }).hold('own');

  const ofJumps = jumps?.intensities.map((intensity, i) => intensity * jumps.meanSquares[i]) ?? 0;
  const skew = varianceLaw ? (SKEW.share * varianceLaw.volOfVariance * varianceLaw.correlation) / 2 : 0;
  const now = market.with({ forward, strike, shares, loadings, variance, ofJumps, skew, most: SKEW.most }).define({
    jumping: jumps ? 'sum(shares^2 * ofJumps)' : '0',
    atTheMoney: 'base + memory * variance + years * jumping',
    tilt: varianceLaw
      ? 'skew * memory * log(strike / forward) * sum(loadings) / (sqrt(variance + LEAST) * (atTheMoney + LEAST))'
      : '0',
  });
  const later = now.hold('atTheMoney * exp(max(min(tilt, most), -most))');
  const inStep = now.hold('movingShare^2 * dt * variance');
  const whole = now.with({ later, inStep }).hold('later + inStep + movingShare^2 * dt * jumping');
  return { forward, strike, shares, loadings, variance, inStep, later, whole };
}
