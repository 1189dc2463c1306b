import { clamp, sum } from '../../numerics/elementary.js';
import {
  combineErrors,
  estimateOf,
  mergeMoments,
  varianceOf,
  type Estimate,
  type Moments,
} from '../../numerics/moments.js';
import type { Input } from '../../shards/shard.js';
import { SECOND, splitPaths } from '../../shards/split.js';
import type { PricingContext } from '../method.js';
import type { Costs } from './costs.js';
import { dualShard } from './dual.js';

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
}

export async function measureGap(context: PricingContext, policy: Input, costs: Costs, plan: GapPlan): Promise<Gap> {
  const { dualPaths, subPaths, stage } = plan;
  // With few outer paths a shard's inner blocks would run nearly empty, at several times the cost.
  const shortest = clamp(64 * plan.pathCost, 0.1 * SECOND, 10 * SECOND);
  const ranges = splitPaths({ seed: context.seed, stage }, dualPaths, plan.pathCost, shortest);
  const results = await context.run(
    dualShard,
    ranges.map((paths) => ({ paths, subPaths })),
    { policy },
  );
  const { value: mean, stdError } = estimateOf(results.map(({ gap }) => gap).reduce(mergeMoments));
  const coarse = sum(results.map(({ coarseTotal }) => coarseTotal)) / dualPaths;
  const innerSteps = sum(results.map(({ steps }) => steps)) / dualPaths;
  return {
    mean,
    variance: stdError * stdError * dualPaths,
    largest: Math.max(...results.map(({ largest }) => largest)),
    // Noise's share falls a little more slowly than 1 / inner paths, so halving them shows less than all of it.
    noiseShare: clamp((1.3 * (coarse - mean)) / mean || 0, 0, 0.75),
    dualPaths,
    subPaths,
    pathCost: (context.problem.timeline.steps + 1.3 * innerSteps) * costs.step,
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
 * Most outer paths have no gap and a few a large one, so a sample's own spread understates the error when those few
 * are missed. The error therefore allows for one more path with a gap of `surprise`.
 */
export function gapError({ variance }: Gap, dualPaths: number, surprise: number): number {
  return dualPaths === 0 ? 0 : combineErrors(Math.sqrt(variance / dualPaths), surprise / dualPaths);
}

/** The size of one path's gap that the error allows for, given the hedged paths' standard deviation. */
export function surpriseOf({ largest }: Gap, deviation: number): number {
  return Math.max(largest, deviation / 2);
}

export function upperBound(held: Estimate, gap: Gap, deviation: number): Estimate {
  const error = gapError(gap, gap.dualPaths, surpriseOf(gap, deviation));
  return { value: held.value + gap.mean, stdError: combineErrors(held.stdError, error) };
}
