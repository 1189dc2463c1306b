// The value on ever finer lattices, from the last three. The error of its logarithm falls with the square of the fineness.
import { exp, log, pow, square } from '../../../numerics/elementary.js';
import type { Solution } from '../route.js';
import type { Choice } from './choices.js';
import type { Sizes } from './sizes.js';

export const LATTICES_NEEDED = 3;

/** As shares of the last two extrapolations' disagreement, which is about the next term, and of what the last added. */
const MARGIN = { ofDisagreement: 1, ofExtrapolation: 0.06 };

/**
 * Near the maturity the value bends within one node, which leaves an extrapolation too low by up to this share of the
 * value, times the cube of the coarseness. Two extrapolations need not show it, as their errors also swing.
 */
const MOST_UNRESOLVED = 0.004;

/** Lattices that all exercise today agree, so what they may hide is held to this many times their differences. */
const MOST_HIDDEN = 5;

export interface Solved extends Choice {
  readonly american: number;
}

/** Richardson's. */
function limitOf(coarse: Solved, fine: Solved): number {
  return fine.american * exp(log(fine.american / coarse.american) / (square(fine.fineness / coarse.fineness) - 1));
}

export function extrapolate(solved: readonly Solved[], { leftOut, swing, swingOfJumps = 0 }: Sizes): Solution {
  const [coarse, middle, fine] = solved.slice(-LATTICES_NEEDED);
  const [earlier, limit] = [limitOf(coarse, middle), limitOf(middle, fine)];
  const shown =
    MARGIN.ofDisagreement * Math.abs(limit - earlier) + MARGIN.ofExtrapolation * Math.abs(limit - fine.american);
  const differences = Math.abs(coarse.american - middle.american) + Math.abs(middle.american - fine.american);
  const hidden = (share: number): number => Math.min(share * limit, MOST_HIDDEN * differences);
  const eitherWay = hidden(swing * square(fine.coarseness)) + (swingOfJumps / square(fine.fineness) + leftOut) * limit;
  const unresolved = hidden(MOST_UNRESOLVED * pow(fine.coarseness, 3));
  return { value: limit + unresolved / 2, margin: shown + eitherWay + unresolved / 2 };
}
