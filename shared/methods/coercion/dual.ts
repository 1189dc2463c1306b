// The upper bound of Rogers (2016, equations 2.4 and 2.6): the mean of each path's best reward less a martingale.
import { Program } from '../../formulas/program.js';
import {
  combineErrors,
  estimateOf,
  mergeMoments,
  momentsOf,
  NO_MOMENTS,
  type Estimate,
  type Moments,
} from '../../numerics/moments.js';
import type { PathRange } from '../../paths/random.js';
import { defineShard, type ShardContext } from '../../shards/shard.js';
import { splitPaths } from '../../shards/split.js';
import { atLeast, rareEventError, withRounding } from '../allowances.js';
import { BINNING_COST, stagesOf, type KeyedPaths } from '../chain/paths.js';
import type { ChainPricing } from '../chain/plan.js';
import { binningOf, decodePolicy } from '../chain/shards.js';
import type { PricingContext } from '../method.js';
import { quantileBins } from './scheme.js';

/** Nanoseconds to copy an outer path into a branch, and more for each row of its state. They only size shards. */
const COPYING_COST = { path: 2, row: 1 / 8 };

/** A block of paths, and what the chain takes them to be worth. */
interface ValuedPaths {
  readonly paths: KeyedPaths;
  /** For paths that stand at a stage: the larger of their own reward and their bin's continuation value. */
  valuesAt(stage: number): Float32Array;
}

function valuedPaths(context: ShardContext): ValuedPaths {
  const binning = binningOf(quantileBins, context);
  const { paths } = binning;
  const { block, option } = paths.simulation;
  const continuation = block.scratch();
  const read = binning.reader(context.input('policy', decodePolicy).continuation, continuation);
  const program = new Program(block);
  const values = program.with({ reward: option.reward, continuation }).keep('max(reward, continuation)');
  return {
    paths,
    valuesAt(stage) {
      read(stage);
      program.run(paths.stages[stage]);
      return block.read(values);
    },
  };
}

/** Estimates each outer path's expected value at the stage ahead of it, from `subPaths` branches of its own. */
function expectedValues(
  outer: ValuedPaths,
  inner: ValuedPaths,
  batch: PathRange,
  stage: number,
  subPaths: number,
): Float64Array {
  const { block, random } = inner.paths.simulation;
  const sums = new Float64Array(batch.count);
  const branches = {
    seed: batch.seed,
    stage: `${batch.stage}-branches-${stage}`,
    first: batch.first * subPaths,
    count: batch.count * subPaths,
  };
  for (const part of inner.paths.simulation.batches(branches)) {
    // The block holds a run of branches of each outer path from `firstPath` on; the first and last may be cut short.
    const skipped = part.first - branches.first;
    const firstPath = Math.floor(skipped / subPaths);
    const endOf = (path: number): number => Math.min((path + 1) * subPaths - skipped, part.count);
    block.count = 0;
    for (let path = firstPath; block.count < part.count; path++) {
      block.appendCopies(outer.paths.simulation.block, path, endOf(path) - block.count);
    }
    random.seed(part, part.first);
    inner.paths.advanceTo(stage);
    const values = inner.valuesAt(stage);
    for (let path = firstPath, place = 0; place < part.count; path++) {
      let total = 0;
      for (const end = endOf(path); place < end; place++) total += values[place];
      sums[path] += total;
    }
  }
  return sums.map((total) => total / subPaths);
}

/** What each path of a batch would earn with hindsight after today, less the martingale. */
function pathwiseMaxima(outer: ValuedPaths, inner: ValuedPaths, batch: PathRange, subPaths: number): Float64Array {
  const { simulation, stages } = outer.paths;
  const martingale = new Float64Array(batch.count);
  const best = new Float64Array(batch.count).fill(-Infinity);
  simulation.start(batch);
  for (let stage = 0; stage < stages.length; stage++) {
    const expected = expectedValues(outer, inner, batch, stage, subPaths);
    outer.paths.advanceTo(stage);
    const values = outer.valuesAt(stage);
    const rewards = simulation.block.read(simulation.option.reward);
    const last = stage === stages.length - 1;
    for (let path = 0; path < batch.count; path++) {
      martingale[path] += values[path] - expected[path];
      // No holder gains by stopping early for nothing, so the bound holds without those dates, and is tighter.
      if (rewards[path] > 0 || last) best[path] = Math.max(best[path], rewards[path] - martingale[path]);
    }
  }
  return best;
}

export const dualShard = defineShard('coercion', 'dual', {
  run({ paths, subPaths }, context) {
    const [outer, inner] = [valuedPaths(context), valuedPaths(context)];
    let moments = NO_MOMENTS;
    for (const batch of outer.paths.simulation.batches(paths)) {
      moments = mergeMoments(moments, momentsOf(pathwiseMaxima(outer, inner, batch, subPaths)));
    }
    return moments;
  },
});

/** The upper bound that a solved chain gives, on fresh paths. */
export async function upperBound(
  context: PricingContext,
  { bound, inputs }: ChainPricing,
  { dualPaths, subPaths }: { dualPaths: number; subPaths: number },
): Promise<Estimate> {
  const { problem, seed } = context;
  const copyingCost = COPYING_COST.path + (problem.model.assets + problem.contract.stateRows) * COPYING_COST.row;
  const branchCost =
    problem.timeline.steps * problem.stepCost + stagesOf(problem).length * (BINNING_COST + copyingCost);
  const ranges = splitPaths({ seed, stage: 'dual' }, dualPaths, (subPaths + 1) * branchCost);
  const requests = ranges.map((paths) => ({ paths, subPaths }));
  const results = await context.run(dualShard, requests, inputs);
  const { value, stdError } = estimateOf(results.reduce<Moments>(mergeMoments, NO_MOMENTS));

  const paying = (bound.paying / bound.value.count) * dualPaths;
  const unseen = rareEventError(problem, { paths: dualPaths, paying, largest: bound.largestPayment });
  const upper = atLeast(bound.rewardToday, { value, stdError: combineErrors(stdError, unseen) }, 1);
  return withRounding(problem, upper, bound.rewardToday > value ? 0 : undefined);
}
