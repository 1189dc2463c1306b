// Chooses path counts that reach a width at the least work. The interval spans gap + 1.96 (a + √(a² + b²)), where a is
// the lower bound's standard error and b the gap's.
import { LIMITS } from '../../../fields/limits.js';
import { clamp, pow, square } from '../../../numerics/elementary.js';
import { Z_95 } from '../../../numerics/moments.js';
import { gapError, type Gap } from '../bounds/gap.js';
import { FEWEST_QUASI_PATHS } from '../bounds/quasi-primal.js';

/** What pilot paths showed of a policy. */
export interface Assessment {
  /** Of one controlled path. */
  readonly deviation: number;
  /** Nanoseconds for one such path. */
  readonly pathCost: number;
  /** Fewer primal paths than this would not show their own variance. */
  readonly fewestPaths: number;
  /** The factor by which Sobol's points are expected to cut the variance of a long run, where they may be used. */
  readonly quasiGain?: number;
  readonly gap: Gap;
  /** See `Settings`. */
  readonly otherNoise?: number;
}

export interface Counts {
  readonly primalPaths: number;
  readonly dualPaths: number;
  readonly subPaths: number;
}

export interface Plan extends Counts {
  readonly width: number;
  /** Nanoseconds for one outer path. */
  readonly dualPathCost: number;
  /** Nanoseconds in all; infinite if no counts reach the width. */
  readonly work: number;
}

/** The outer paths that plans choose among. Fewer would miss the rare paths that make the gap. */
const DUAL_PATHS = { fewest: 64, most: 1e8, growth: 1.3 };

/** The inner paths that they choose among, as multiples of the pilot's; beyond these its evidence says little. */
const SUB_PATH_MULTIPLES = [1, 2, 4, 8, 16];

/** The powers of the inner paths with which their noise in the gap falls and their cost grows; clear decisions take few. */
const INNER_POWERS = { noise: 0.75, cost: 0.7 };

/** A width out of reach is widened by `growth` at a time, from a start that no reachable width is under. */
const WIDENING = { growth: 1.1, ofDeviation: 1e-6, ofGap: 10, least: 1e-40 };

/** A plan may always take this many times the least work, which no width could bring it under. */
const LEAST_SLACK = 1.1;

/** Wider than any price, and still safe to square. */
const ANY_WIDTH = 1e100;
const MOST_SUB_PATHS = 32_768;

/** Other noise is taken to leave at least this share of the variance to the lower bound. More paths would be wasted. */
export const LEAST_VARIANCE_SHARE = 0.25;

/** The lower bound's standard error that leaves the interval `width` wide; 0 if none does. */
export function affordableError(width: number, gap: number, errorOfGap: number, otherNoise = 0): number {
  const room = (width - gap) / Z_95;
  const variance = room > errorOfGap ? square((square(room) - square(errorOfGap)) / (2 * room)) : 0;
  return Math.sqrt(Math.max(variance - square(otherNoise * width), LEAST_VARIANCE_SHARE * variance));
}

export function primalPathsFor({ deviation, fewestPaths, quasiGain = 1 }: Assessment, error: number): number {
  const plain = deviation > 0 ? square(deviation / error) : 0;
  return Math.ceil(Math.max(fewestPaths, Math.min(plain, Math.max(plain / quasiGain, FEWEST_QUASI_PATHS))));
}

/** The gap to expect with another number of inner paths. */
function withSubPaths(gap: Gap, subPaths: number): Gap {
  const ratio = subPaths / gap.subPaths || 1;
  const shrink = 1 - gap.noiseShare + gap.noiseShare * pow(ratio, -INNER_POWERS.noise);
  return {
    ...gap,
    subPaths,
    mean: gap.mean * shrink,
    variance: gap.variance * shrink,
    pathCost: gap.pathCost * pow(ratio, INNER_POWERS.cost),
  };
}

/** The cheapest plan for a width. Counts that the user has fixed stay as they are. */
export function planFor(assessment: Assessment, width: number, fixed: Partial<Counts>): Plan {
  const { gap: seen, deviation, pathCost } = assessment;
  const subChoices = fixed.subPaths
    ? [fixed.subPaths]
    : SUB_PATH_MULTIPLES.map((times) => Math.min(times * seen.subPaths, MOST_SUB_PATHS));
  const dualChoices =
    seen.dualPaths === 0 ? [0] : fixed.dualPaths ? [fixed.dualPaths] : geometricCounts(DUAL_PATHS.fewest);
  const plans = subChoices.flatMap((subPaths) => {
    const gap = withSubPaths(seen, subPaths);
    return dualChoices.map((dualPaths) => {
      const error = affordableError(width, gap.mean, gapError(gap, dualPaths, deviation), assessment.otherNoise);
      // Where the user has fixed the primal paths, they are planned as if free, so that the gap is measured as well.
      const primalPaths = primalPathsFor(assessment, error);
      const reachable = primalPaths <= LIMITS.paths && gap.mean <= width;
      const work = reachable ? primalPaths * pathCost + dualPaths * gap.pathCost : Infinity;
      return {
        width,
        primalPaths: clamp(primalPaths, 0, LIMITS.paths),
        dualPaths,
        subPaths,
        dualPathCost: gap.pathCost,
        work,
      };
    });
  });
  return plans.reduce((best, plan) => (plan.work < best.work ? plan : best));
}

function geometricCounts(least: number): number[] {
  const counts = [];
  for (let count = least; count < DUAL_PATHS.most; count = Math.ceil(DUAL_PATHS.growth * count)) counts.push(count);
  return counts;
}

/** The plan for the narrowest width, from `width` up, that takes no more than `work`, or next to the least possible. */
export function planWithin(assessment: Assessment, width: number, work: number, fixed: Partial<Counts>): Plan {
  const least = planFor(assessment, ANY_WIDTH, fixed).work;
  let plan = planFor(assessment, width, fixed);
  while (plan.work > Math.max(work, LEAST_SLACK * least) && plan.width < ANY_WIDTH) {
    const start = Math.max(
      WIDENING.ofDeviation * assessment.deviation,
      assessment.gap.mean / WIDENING.ofGap,
      WIDENING.least,
    );
    plan = planFor(assessment, Math.max(WIDENING.growth * plan.width, start), fixed);
  }
  return plan;
}
