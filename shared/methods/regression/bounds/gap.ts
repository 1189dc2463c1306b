import type { Side } from '../../../contracts/contract.js';
import { clamp, square, sum } from '../../../numerics/elementary.js';
import { combineErrors, mergeMoments, varianceOf, type Estimate, type Moments } from '../../../numerics/moments.js';
import { withSubsteps } from '../../../problem/problem.js';
import type { Input } from '../../../shards/shard.js';
import { SECOND, splitPaths } from '../../../shards/split.js';
import type { PricingContext } from '../../method.js';
import { dualShard } from './dual.js';

/** With fewer outer paths, a shard's inner blocks would run nearly empty, at several times the cost. */
const OUTER_PATHS_A_SHARD = 64;
const SHARD_WORK = { least: 0.1 * SECOND, most: 10 * SECOND };

/**
 * Noise's part of the gap falls a little more slowly than 1 / inner paths, so halving them shows only this much of it.
 * However it looks, some of the gap is taken to be the policy's, or plans would rely on inner paths alone.
 */
const NOISE = { perHalving: 1.3, mostShare: 0.75 };

/** An inner step costs this many outer ones, as its blocks are seldom full. */
const INNER_STEP_COST = 1.3;

/** A gap that no outer path has shown may be this share of a controlled path's standard deviation. */
const UNSEEN_GAP_SHARE = 0.5;

/** One side's gaps on some outer paths, and the largest of them. */
export interface SideGap {
  readonly moments: Moments;
  readonly largest: number;
}

/** What plans need to know of a gap. */
export interface GapSize {
  readonly mean: number;
  readonly variance: number;
  /** The largest gap on one path. */
  readonly largest: number;
}

/** A policy's duality gaps as outer paths saw them. Its size is that of both sides' together, as the interval has them. */
export interface Gap extends GapSize {
  /** A side with no choice has none. */
  readonly sides: Readonly<Partial<Record<Side, SideGap>>>;
  /** The part of the mean that inner noise makes, roughly. */
  readonly noiseShare: number;
  readonly dualPaths: number;
  readonly subPaths: number;
  /** Nanoseconds for one outer path with its inner ones. */
  readonly pathCost: number;
}

export const NO_GAP: Gap = {
  sides: {},
  mean: 0,
  variance: 0,
  largest: 0,
  noiseShare: 0,
  dualPaths: 0,
  subPaths: 0,
  pathCost: 0,
};

export interface GapPlan extends Pick<Gap, 'dualPaths' | 'subPaths' | 'pathCost'> {
  readonly stage: string;
  /** Nanoseconds that the policy adds to a path-step. */
  readonly ruleCost: number;
}

const sizeOf = ({ moments, largest }: SideGap): GapSize => ({
  mean: moments.mean,
  variance: varianceOf(moments),
  largest,
});

/** Each side's error widens its own end of the interval, so their standard deviations add. */
function together(sides: Gap['sides']): GapSize & Pick<Gap, 'sides'> {
  const sizes = Object.values(sides).map(sizeOf);
  const total = (part: (size: GapSize) => number): number => sum(sizes.map(part));
  const variance = square(total((size) => Math.sqrt(size.variance)));
  return { sides, mean: total(({ mean }) => mean), variance, largest: total(({ largest }) => largest) };
}

function mergeSides(a: Gap['sides'], b: Gap['sides']): Gap['sides'] {
  const merged = { ...a, ...b };
  for (const side of ['holder', 'issuer'] as const) {
    const [first, second] = [a[side], b[side]];
    if (first && second)
      merged[side] = {
        moments: mergeMoments(first.moments, second.moments),
        largest: Math.max(first.largest, second.largest),
      };
  }
  return merged;
}

export async function measureGap(asPriced: PricingContext, policy: Input, plan: GapPlan): Promise<Gap> {
  const { dualPaths, subPaths, stage, ruleCost } = plan;
  const { problem, roughSubsteps = Infinity } = asPriced;
  const context = asPriced.with({ problem: withSubsteps(problem, Math.min(problem.substeps, roughSubsteps)) });
  const shortest = clamp(OUTER_PATHS_A_SHARD * plan.pathCost, SHARD_WORK.least, SHARD_WORK.most);
  const ranges = splitPaths({ seed: context.seed, stage }, dualPaths, plan.pathCost, shortest);
  const requests = ranges.map((paths) => ({ paths, subPaths }));
  const results = await context.run(dualShard, requests, { policy });
  const sides = results.map(({ gap, largest, issuerGap, issuerLargest }) => ({
    ...(gap.count > 0 && { holder: { moments: gap, largest } }),
    ...(issuerGap.count > 0 && { issuer: { moments: issuerGap, largest: issuerLargest } }),
  }));
  const size = together(sides.reduce(mergeSides));
  const { mean } = size;
  const withHalfTheInnerPaths = sum(results.map(({ coarseTotal }) => coarseTotal)) / dualPaths;
  const innerSteps = sum(results.map(({ steps }) => steps)) / dualPaths;
  return {
    ...size,
    noiseShare: clamp((NOISE.perHalving * (withHalfTheInnerPaths - mean)) / mean || 0, 0, NOISE.mostShare),
    dualPaths,
    subPaths,
    pathCost: (context.problem.timeline.steps + INNER_STEP_COST * innerSteps) * (context.problem.stepCost + ruleCost),
  };
}

/** Two measurements of one policy's gap as one, with each outer path counting alike. */
export function poolGaps(earlier: Gap, later: Gap): Gap {
  return {
    ...later,
    ...together(mergeSides(earlier.sides, later.sides)),
    dualPaths: earlier.dualPaths + later.dualPaths,
  };
}

/**
 * The gap's standard error on `dualPaths` outer paths. Most have no gap and a few a large one, so a sample's own
 * variance is too small when those few are missed. The error therefore allows for one more such path, whose size it
 * takes from the largest seen and from `deviation`, that of one controlled path.
 */
export function gapError({ variance, largest }: GapSize, dualPaths: number, deviation: number): number {
  const unseenGap = Math.max(largest, UNSEEN_GAP_SHARE * deviation);
  return dualPaths === 0 ? 0 : combineErrors(Math.sqrt(variance / dualPaths), unseenGap / dualPaths);
}

/** The policy's value moved by one side's gap: up by the holder's, or down by the issuer's. */
export function boundOf(side: Side, value: Estimate, gap: Gap, deviation: number): Estimate {
  const own = gap.sides[side];
  if (!own) return value;
  const error = gapError(sizeOf(own), gap.dualPaths, deviation);
  return {
    value: value.value + (side === 'holder' ? 1 : -1) * own.moments.mean,
    stdError: combineErrors(value.stdError, error),
  };
}
