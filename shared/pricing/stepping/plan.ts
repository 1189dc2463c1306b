// Chooses how finely to step. With a weak order p, a step's error is c dtᵖ, so coupled paths that differ by D between
// whole steps and r substeps show that m substeps leave an error of D / (1 − r⁻ᵖ) / mᵖ.
import { LEAST_VARIANCE_SHARE } from '../../methods/regression/sizing/plan.js';
import { pow, square, sum } from '../../numerics/elementary.js';
import { estimateOf, varianceOf, Z_95, type Estimate, type Moments } from '../../numerics/moments.js';

/** What coupled paths have shown. */
export interface Comparison {
  /** What a policy earned on the finer paths, and how much more that was than on their coarse twins. */
  readonly value: Moments;
  readonly difference: Moments;
  /** The finer paths' substeps. */
  readonly refinement: number;
  readonly weakOrder: number;
}

export interface SteppingChoices {
  readonly substeps: readonly number[];
  /** The interval's wanted width. */
  readonly width: number;
  /** See `Settings`. */
  readonly otherNoise: number;
  /** Nanoseconds for one path with that many substeps. */
  pathCost(substeps: number): number;
  readonly mostTwins: number;
}

export interface SteppingPlan {
  readonly substeps: number;
  /** Pairs of coupled paths to have compared in all. */
  readonly twins: number;
}

/** The counts of coupled paths that plans choose among grow by this factor. */
const TWINS_GROWTH = 1.5;

/**
 * A pricing's work is this multiple of its lower bound's, as it also fits a policy and measures the gap, and that of
 * `paths` more however small the variance. The gap takes about `gapShare` of the wanted width, and as it closes with
 * the root of a fit's paths or slower, those further ones grow with the `power` of the narrowing.
 */
const PRICING = { perPrimalPath: 1.5, paths: 16_384, gapShare: 0.15, power: 4 };

/** Finer steps should go on the way that the first went. This share of the error allows for their turning back. */
const OTHER_WAY = 0.25;

/** Where the error cannot be refined away, the interval is planned this many times as wide as the error alone makes it. */
const ROOM_AROUND_ERROR = 1.5;

/** The mean of |Z|. */
const MEAN_MAGNITUDE = 0.8;

/** What exact steps would add to a price that has `substeps`. */
export function errorLeft({ difference, refinement, weakOrder }: Comparison, substeps: number): Estimate {
  const { value, stdError } = estimateOf(difference);
  const factor = pow(substeps, -weakOrder) / (1 - pow(refinement, -weakOrder));
  return { value: factor * value, stdError: factor * stdError };
}

/** The most that an error may be, with 95% confidence. */
export function marginOf({ value, stdError }: Estimate): number {
  return Math.abs(value) + Z_95 * stdError;
}

/** How far an error moves the interval's ends outwards, the lower first, apart from its noise. */
export function wideningOf({ value }: Estimate): [number, number] {
  return [Math.max(-value, OTHER_WAY * value), Math.max(value, -OTHER_WAY * value)];
}

/** The width that a stepping error leaves for the bounds and its own noise; 0 if none. */
export function widthLeft(error: Estimate, width: number): number {
  return Math.max(width - sum(wideningOf(error)), 0);
}

/** The error to expect once `twins` pairs have been compared: the part of its size that is noise shrinks too. */
function expectedError(comparison: Comparison, substeps: number, twins: number): Estimate {
  const now = errorLeft(comparison, substeps);
  if (twins === comparison.difference.count) return now;
  const stdError = now.stdError * Math.sqrt(comparison.difference.count / twins);
  const isClear = Math.abs(now.value) > Z_95 * now.stdError;
  const withoutNoise = isClear ? Math.abs(now.value) : Math.sqrt(Math.max(square(now.value) - square(now.stdError), 0));
  return { value: Math.max(withoutNoise, MEAN_MAGNITUDE * stdError), stdError };
}

/** The wanted width, or more where even the most substeps and coupled paths leave no room for it. */
export function reachableWidth(comparison: Comparison, { substeps, width, mostTwins }: SteppingChoices): number {
  const least = expectedError(comparison, Math.max(...substeps), Math.max(mostTwins, comparison.difference.count));
  return Math.max(width, ROOM_AROUND_ERROR * (sum(wideningOf(least)) + 2 * Z_95 * least.stdError));
}

/** As many paths of the lower bound as a pricing would cost; infinite if the error leaves it no room. */
function pathsBeside(error: Estimate, { value }: Comparison, width: number, otherNoise: number): number {
  const left = widthLeft(error, width);
  const whole = square(Math.max(left - PRICING.gapShare * width, 0) / (2 * Z_95));
  const room = whole - square(error.stdError) - square(otherNoise * width);
  if (!(room > LEAST_VARIANCE_SHARE * whole)) return Infinity;
  return (PRICING.perPrimalPath * varianceOf(value)) / room + PRICING.paths * pow(width / left, PRICING.power);
}

/** The cheapest way to the width: more substeps, more coupled paths, or more of the pricing's own. */
export function planStepping(comparison: Comparison, choices: SteppingChoices): SteppingPlan {
  const { count } = comparison.difference;
  const width = reachableWidth(comparison, choices);
  const twinCost = choices.pathCost(1) + choices.pathCost(comparison.refinement);
  let best = { substeps: Math.max(...choices.substeps), twins: count, work: Infinity };
  for (let twins = count; twins <= Math.max(choices.mostTwins, count); twins = Math.ceil(TWINS_GROWTH * twins)) {
    for (const substeps of choices.substeps) {
      const paths = pathsBeside(expectedError(comparison, substeps, twins), comparison, width, choices.otherNoise);
      const work = (twins - count) * twinCost + paths * choices.pathCost(substeps);
      if (work < best.work) best = { substeps, twins, work };
    }
  }
  return best;
}
