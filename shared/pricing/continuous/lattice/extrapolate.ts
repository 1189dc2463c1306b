// The value on ever finer lattices, from the last three. The error of its logarithm falls with the square of the fineness.
import { exp, log, pow, square } from '../../../numerics/elementary.js';
import type { Solution } from '../route.js';
import type { Choice } from './choices.js';
import type { Sizes } from './sizes.js';

export const LATTICES_NEEDED = 3;

/** The next term falls with the fourth power, and leaves 0.8 of two extrapolations' disagreement on five assets, or less. */
const OF_DISAGREEMENT = 1.25;

/**
 * Near the maturity the value bends within one node, which leaves an extrapolation too low by up to this share of the
 * value, times the cube of the coarseness. Two extrapolations need not show it, as their errors also swing.
 */
const MOST_UNRESOLVED = 0.004;

export interface Solved extends Choice {
  readonly american: number;
}

/** Richardson's. */
function limitOf(coarse: Solved, fine: Solved): number {
  return fine.american * exp(log(fine.american / coarse.american) / (square(fine.fineness / coarse.fineness) - 1));
}

export function extrapolate(solved: readonly Solved[], { leftOut, doubt, leastDoubt = 0 }: Sizes): Solution {
  const [coarse, middle, fine] = solved.slice(-LATTICES_NEEDED);
  const [earlier, limit] = [limitOf(coarse, middle), limitOf(middle, fine)];
  const ofExtrapolation = Math.max(
    (fine.isSettled ? doubt.settled : doubt.unsettled) * Math.abs(limit - fine.american),
    (leastDoubt * limit) / square(fine.fineness),
  );
  const eitherWay = OF_DISAGREEMENT * Math.abs(limit - earlier) + ofExtrapolation + leftOut * limit;
  // Lattices that all exercise today agree, and leave nothing unresolved.
  const change = Math.abs(coarse.american - middle.american) + Math.abs(middle.american - fine.american);
  const unresolved = Math.min(MOST_UNRESOLVED * pow(fine.coarseness, 3) * limit, change);
  return { value: limit + unresolved / 2, margin: eitherWay + unresolved / 2 };
}
