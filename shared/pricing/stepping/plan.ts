// Chooses how finely to step. With a weak order p, a step's error is c dtᵖ, so coupled paths that differ by D between
// whole steps and r substeps show that m substeps leave an error of D / (1 − r⁻ᵖ) / mᵖ.
import { pow, square } from '../../numerics/elementary.js';
import { estimateOf, varianceOf, Z_95, type Moments } from '../../numerics/moments.js';

/** What coupled paths have shown. */
export interface Comparison {
  /** What a policy earned on the finer paths, and how much more that was than on their coarse twins. */
  readonly value: Moments;
  readonly difference: Moments;
  /** The finer paths' substeps. */
  readonly refinement: number;
  readonly weakOrder: number;
}

/** The stepping error that is left in a price: its estimated size, and the standard error of that. */
export interface SteppingError {
  readonly size: number;
  readonly stdError: number;
}

export interface SteppingChoices {
  readonly substeps: readonly number[];
  /** The interval's wanted width. */
  readonly width: number;
  /** Nanoseconds for one path with that many substeps. */
  pathCost(substeps: number): number;
  readonly mostTwins: number;
}

export interface SteppingPlan {
  readonly substeps: number;
  /** Pairs of coupled paths to have compared in all. */
  readonly twins: number;
}

/** Each round of comparing draws this many times the paths: fewer rounds against more overshoot. */
export const TWINS_GROWTH = 3;

/** A pricing's work, as a multiple of its lower bound's: it also fits a policy and measures the gap. */
const WORK_PER_PRIMAL_PATH = 2;

/** No pricing takes fewer paths, roughly, and a narrower one takes more even where the variance is small. */
const FEWEST_PATHS = 32_768;

/** Where the error cannot be refined away, the interval is planned this many times as wide as the error alone makes it. */
const ROOM_AROUND_ERROR = 1.5;

/** The mean of |Z|. */
const MEAN_MAGNITUDE = 0.8;

export function errorLeft({ difference, refinement, weakOrder }: Comparison, substeps: number): SteppingError {
  const { value, stdError } = estimateOf(difference);
  const factor = pow(substeps, -weakOrder) / (1 - pow(refinement, -weakOrder));
  return { size: factor * Math.abs(value), stdError: factor * stdError };
}

/**
 * The width that a stepping error leaves for the bounds themselves; 0 if none. The error's noise adds to theirs in
 * squares but to their gap in full, so this takes the gap to be half of their width.
 */
export function widthLeft({ size, stdError }: SteppingError, width: number): number {
  const [room, noise] = [width - 2 * size, 2 * Z_95 * stdError];
  return room > noise ? room - square(noise) / room : 0;
}

/** The error to expect once `twins` pairs have been compared: the part of its size that is noise shrinks too. */
function expectedError(comparison: Comparison, substeps: number, twins: number): SteppingError {
  const now = errorLeft(comparison, substeps);
  if (twins === comparison.difference.count) return now;
  const stdError = now.stdError * Math.sqrt(comparison.difference.count / twins);
  const withoutNoise = Math.sqrt(Math.max(square(now.size) - square(now.stdError), 0));
  return { size: Math.max(withoutNoise, MEAN_MAGNITUDE * stdError), stdError };
}

/** The wanted width, or more where even the most substeps and coupled paths leave no room for it. */
export function reachableWidth(comparison: Comparison, { substeps, width, mostTwins }: SteppingChoices): number {
  const least = expectedError(comparison, Math.max(...substeps), Math.max(mostTwins, comparison.difference.count));
  return Math.max(width, ROOM_AROUND_ERROR * 2 * (least.size + Z_95 * least.stdError));
}

/** The cheapest way to the width: more substeps, more coupled paths, or more of the pricing's own. */
export function planStepping(comparison: Comparison, choices: SteppingChoices): SteppingPlan {
  const { value, difference, refinement } = comparison;
  const width = reachableWidth(comparison, choices);
  const twinCost = choices.pathCost(1) + choices.pathCost(refinement);
  let best = { substeps: Math.max(...choices.substeps), twins: difference.count, work: Infinity };
  for (let twins = difference.count; twins <= Math.max(choices.mostTwins, difference.count); twins *= TWINS_GROWTH) {
    for (const substeps of choices.substeps) {
      const room = widthLeft(expectedError(comparison, substeps, twins), width);
      const paths = Math.max(varianceOf(value) * square((2 * Z_95) / room), FEWEST_PATHS * square(width / room));
      const work = (twins - difference.count) * twinCost + WORK_PER_PRIMAL_PATH * paths * choices.pathCost(substeps);
      if (work < best.work) best = { substeps, twins, work };
    }
  }
  return best;
}
