// The law of an extreme that pays once any leg passes the strike. Legs are measured in their own standard deviations
// from a reference, and a soft maximum of those is taken as normal.
import type { Scope } from '../../../../formulas/scope.js';

/**
 * The mean of the largest of independent normals with unit variance is about ln Σ exp(`SHARPNESS` × their means) ÷
 * `SHARPNESS`, and its variance the root of the sum of their squared weights in that, times `TAIL` as the tail that
 * pays sees it. In the money, legs are measured from `BEYOND_LEAD` deviations past the leader, where it is likely to end.
 */
const SOFT_MAXIMUM = { SHARPNESS: 1.4, TAIL: 1.05, BEYOND_LEAD: 0.5 };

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
