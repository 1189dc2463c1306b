import { clamp, sum } from '../../../numerics/elementary.js';
import {
  combineErrors,
  estimateOf,
  mergeMoments,
  varianceOf,
  type Estimate,
  type Moments,
} from '../../../numerics/moments.js';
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

/** A policy's duality gap as one run of outer paths saw it. */
export interface Gap {
  readonly mean: number;
  readonly variance: number;
  /** The largest gap on one path. */
  readonly largest: number;
  /** The part of the mean that inner noise makes, roughly. */
  readonly noiseShare: number;
  readonly dualPaths: number;
  readonly subPaths: number;
  /** Nanoseconds for one outer path with its inner ones. */
  readonly pathCost: number;
}

export const NO_GAP: Gap = { mean: 0, variance: 0, largest: 0, noiseShare: 0, dualPaths: 0, subPaths: 0, pathCost: 0 };

export interface GapPlan extends Pick<Gap, 'dualPaths' | 'subPaths' | 'pathCost'> {
  readonly stage: string;
  /** Nanoseconds for one path-step under the policy. */
  readonly stepCost: number;
}

export async function measureGap(context: PricingContext, policy: Input, plan: GapPlan): Promise<Gap> {
  const { dualPaths, subPaths, stage, stepCost } = plan;
  const shortest = clamp(OUTER_PATHS_A_SHARD * plan.pathCost, SHARD_WORK.least, SHARD_WORK.most);
  const ranges = splitPaths({ seed: context.seed, stage }, dualPaths, plan.pathCost, shortest);
  const requests = ranges.map((paths) => ({ paths, subPaths }));
  const results = await context.run(dualShard, requests, { policy });
  const { value: mean, stdError } = estimateOf(results.map(({ gap }) => gap).reduce(mergeMoments));
  const withHalfTheInnerPaths = sum(results.map(({ coarseTotal }) => coarseTotal)) / dualPaths;
  const innerSteps = sum(results.map(({ steps }) => steps)) / dualPaths;
  return {
    mean,
    variance: stdError * stdError * dualPaths,
    largest: Math.max(...results.map(({ largest }) => largest)),
    noiseShare: clamp((NOISE.perHalving * (withHalfTheInnerPaths - mean)) / mean || 0, 0, NOISE.mostShare),
    dualPaths,
    subPaths,
    pathCost: (context.problem.timeline.steps + INNER_STEP_COST * innerSteps) * stepCost,
  };
}

/** Two measurements of one policy's gap as one, with each outer path counting alike. */
export function poolGaps(earlier: Gap, later: Gap): Gap {
  const momentsOf = ({ dualPaths, mean, variance }: Gap): Moments => ({
    count: dualPaths,
    mean,
    squares: variance * (dualPaths - 1),
  });
  const pooled = mergeMoments(momentsOf(earlier), momentsOf(later));
  const largest = Math.max(earlier.largest, later.largest);
  return { ...later, dualPaths: pooled.count, mean: pooled.mean, variance: varianceOf(pooled), largest };
}

/**
 * The gap's standard error on `dualPaths` outer paths. Most have no gap and a few a large one, so a sample's own
 * variance is too small when those few are missed. The error therefore allows for one more such path, whose size it
 * takes from the largest seen and from `deviation`, that of one controlled path.
 */
export function gapError({ variance, largest }: Gap, dualPaths: number, deviation: number): number {
  const unseenGap = Math.max(largest, UNSEEN_GAP_SHARE * deviation);
  return dualPaths === 0 ? 0 : combineErrors(Math.sqrt(variance / dualPaths), unseenGap / dualPaths);
}

export function upperBound(held: Estimate, gap: Gap, deviation: number): Estimate {
  return {
    value: held.value + gap.mean,
    stdError: combineErrors(held.stdError, gapError(gap, gap.dualPaths, deviation)),
  };
}
