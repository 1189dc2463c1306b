// The law of an extreme that pays once any leg passes the strike. Legs are measured in their own standard deviations
// from a reference, and a soft maximum of those is taken as normal.
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import { LEAST } from './stand-in.js';

/**
 * The mean of the largest of independent normals with unit variance is about ln Σ exp(`SHARPNESS` × their means) ÷
 * `SHARPNESS`, and its variance the root of the sum of their squared weights in that, times `TAIL` as the tail that
 * pays sees it. In the money, legs are measured from `BEYOND_LEAD` deviations past the leader, where it is likely to end.
 */
const SOFT_MAXIMUM = { SHARPNESS: 1.4, TAIL: 1.05, BEYOND_LEAD: 0.75 };

/** Makes leanings about as large as shares, which is the size that the fit's penalty expects. */
const LEANING_SIZE = 4;

/** Keeps exponentials within float32. */
const MOST_BEHIND = 30;

/** See `extreme.ts` for the names that this is given, and those that it defines. */
export function withOneLegPassing(legs: Scope): Scope {
  return legs.with({ ...SOFT_MAXIMUM, MOST_BEHIND }).define({
    likely: 'max(means) + BEYOND_LEAD * apart * sqrt(mean(variances))',
    reference: 'max(sign * log(strike), likely)',
    sharpnesses: '(SHARPNESS / apart) / sqrt(variances)',
    standings: '(means - reference) * sharpnesses',
    top: 'max(standings)',
    odds: 'exp(max(standings - top, -MOST_BEHIND))',
    perTotal: '1 / sum(odds)',
    pulls: 'odds * sharpnesses',
    perPull: '1 / sum(pulls)',
    shares: 'pulls * perPull',
    softness: 'perPull / perTotal',
    centre: 'reference + softness * (top - log(perTotal))',
    dominance: 'sqrt(sum(odds^2)) * perTotal',
    ownVariance: 'TAIL * (softness * (SHARPNESS / apart))^2 * (flat + (1 - flat) * dominance)',
    curvatures: 'shares * sharpnesses',
  });
}

/**
 * Twice the value's slope by each leg's variance, from its second derivatives by the legs (Price, 1958). A leg's `beta`
 * is how far the centre moves with it. `legs` also names the stand-in's `forward` and `whole`, and its `delta` and `vega`.
 */
export function varianceSlopesOfOneLeg(legs: Scope): Term[] {
  return legs
    .define({ roots: 'sqrt(variances)', betas: '(1 - flat) * shares + flat * sum(shares * roots) / roots' })
    .list('shares * betas * (vega / sqrt(whole)) + (1 - betas) * (sign * curvatures - shares) * (delta * forward)');
}

/**
 * Weights on the legs' moves, with which the more volatile gain on the rest. The right reference differs from trade to
 * trade, and a fit's coefficient on these moves the shares as a better one would.
 */
export function leaningsOf(legs: Scope): Term[] {
  return legs
    .with({ LEANING_SIZE, LEAST })
    .define({ relative: 'variances / (variances + mean(variances))' })
    .holdAll('shares * (relative - sum(shares * relative)) * LEANING_SIZE / (S + LEAST * level)');
}
