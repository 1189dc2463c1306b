// The value on ever finer lattices, from the last three. The error of its logarithm falls with the square of the fineness.
import { exp, log, square } from '../../../numerics/elementary.js';
import type { Solution } from '../route.js';
import type { Choice } from './choices.js';
import type { Sizes } from './sizes.js';

export const LATTICES_NEEDED = 3;

/** The next term falls with the fourth power, and leaves 0.8 of two extrapolations' disagreement on five assets, or less. */
const OF_DISAGREEMENT = 1.25;

export interface Solved extends Choice {
  readonly american: number;
}

/** Richardson's. */
function limitOf(coarse: Solved, fine: Solved): number {
  return fine.american * exp(log(fine.american / coarse.american) / (square(fine.fineness / coarse.fineness) - 1));
}

export function extrapolate(solved: readonly Solved[], { leftOut, doubt }: Sizes): Solution {
  const [coarse, middle, fine] = solved.slice(-LATTICES_NEEDED);
  const [earlier, value] = [limitOf(coarse, middle), limitOf(middle, fine)];
  const ofExtrapolation = (fine.isSettled ? doubt.settled : doubt.unsettled) * Math.abs(value - fine.american);
  return { value, margin: OF_DISAGREEMENT * Math.abs(value - earlier) + ofExtrapolation + leftOut * value };
}
