// The course that `ssap` and `coercion` share: place bins, count paths in them, solve the chain, try its rule.
import { count } from '../../fields/fields.js';
import { clamp, square } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';
import { proto } from '../../shards/messages.js';
import { inputOf, type Input } from '../../shards/shard.js';
import { SECOND, splitPaths } from '../../shards/split.js';
import { lowerBound, type LowerBound } from '../lower-bound.js';
import type { PricingContext } from '../method.js';
import { BINNING_COST, stagesOf } from './paths.js';
import { SORTING_COST } from './pilot.js';
import { encodePolicy, type ChainShards } from './shards.js';
import { solveChain } from './solve.js';
import { mergeTallies, type Tally } from './tally.js';

type Inputs = Readonly<Record<string, Input>>;

export interface ChainPlan {
  readonly shards: ChainShards;
  /** What the method's own scheme needs. */
  readonly inputs?: Inputs;
  readonly bins: number;
  /** Paths that estimate the chain. */
  readonly paths: number;
  readonly primalPaths: number;
}

export interface ChainPricing {
  /** The chain's own value, which bounds nothing. */
  readonly direct: number;
  readonly bound: LowerBound;
  /** The plan's inputs, with `bins` and `policy`. */
  readonly inputs: Inputs;
}

/** The option that sets the number of bins. */
export const binCount = count(2, 4000);

/** The most entries that a chain's transition matrices may have together, and the most that defaults give them. */
const MOST_TRANSITIONS = 1e8;
const MOST_DEFAULT_TRANSITIONS = MOST_TRANSITIONS / 4;

/** A tally holds every path's bin at every stage; counting this many nanoseconds for each keeps it under 100 MB. */
const HISTORY_COST = 30;

/** Tallies are merged several at a time, since each merge passes over all the matrices. */
const MERGED_AT_ONCE = 8;

/** The pilot's size. More paths make the bins more even, but it is one shard, which all other work waits for. */
const PILOT = { work: 0.25 * SECOND, pathsPerBin: 8, fewestPaths: 1024, mostPaths: 1 << 15 };

/**
 * The least nanoseconds in a tally's shard, and the least for each entry of its matrices. Shorter shards share out
 * better, but are not worth the size of their results.
 */
const TALLY_SHARD = { leastWork: 0.1 * SECOND, workPerTransition: 50 };

function mostBins(problem: Problem, transitions: number): number {
  return Math.floor(Math.sqrt(transitions / stagesOf(problem).length));
}

/** The usual number of bins, or fewer where there are very many exercise dates. */
export function defaultBins(problem: Problem, usual: number): number {
  return Math.min(usual, mostBins(problem, MOST_DEFAULT_TRANSITIONS));
}

/** Why a chain is too large, if it is. `option` is the method's name for the number of bins. */
export function sizeRefusal(problem: Problem, option: string, bins = 0): string | undefined {
  const most = mostBins(problem, MOST_TRANSITIONS);
  if (bins <= most) return undefined;
  const dates = stagesOf(problem).length;
  return `cannot count the moves between ${bins} ${option} on ${dates} exercise dates; lower ${option} to ${most} or less`;
}

/** Uneven bins do no harm, as the tally measures them, so the pilot is small. Its paths are the tally's first. */
async function placeBins(context: PricingContext, { shards, inputs, bins, paths }: ChainPlan): Promise<Input> {
  const { problem, seed } = context;
  const pathCost = problem.timeline.steps * problem.stepCost + stagesOf(problem).length * SORTING_COST;
  const affordable = Math.floor(PILOT.work / pathCost);
  const fewest = Math.max(PILOT.pathsPerBin * bins, PILOT.fewestPaths);
  const count = Math.min(paths, clamp(affordable, fewest, PILOT.mostPaths));
  const request = { paths: { seed, stage: 'training', first: 0, count }, bins };
  const [placed] = await context.run(shards.pilot, [request], inputs);
  return inputOf(proto.ChainBins.encode(placed).finish());
}

async function tallyAll(context: PricingContext, { shards, bins, paths }: ChainPlan, inputs: Inputs): Promise<Tally> {
  const { problem, seed } = context;
  const stages = stagesOf(problem).length;
  const pathCost = Math.max(problem.timeline.steps * problem.stepCost + stages * BINNING_COST, stages * HISTORY_COST);
  const shortest = Math.max(TALLY_SHARD.leastWork, TALLY_SHARD.workPerTransition * stages * square(bins));
  const ranges = splitPaths({ seed, stage: 'training' }, paths, pathCost, shortest);
  let tallies: Tally[] = [];
  for await (const tally of context.stream(shards.tally, ranges, inputs)) {
    if (tallies.length === MERGED_AT_ONCE) tallies = [mergeTallies(tallies, bins + 1)];
    tallies.push(tally);
  }
  return mergeTallies(tallies, bins + 1);
}

/** Estimates and solves a chain, and values its stopping rule on fresh paths. */
export async function priceByChain(context: PricingContext, plan: ChainPlan): Promise<ChainPricing> {
  const binned = { ...plan.inputs, bins: await placeBins(context, plan) };
  const solution = solveChain(await tallyAll(context, plan, binned));
  const inputs = { ...binned, policy: inputOf(encodePolicy(solution)) };
  const primal = { kind: plan.shards.primal, inputs, paths: plan.primalPaths, ruleCost: BINNING_COST };
  const bound = await lowerBound(context, primal);
  return { direct: Math.max(solution.continuationToday, bound.rewardToday), bound, inputs };
}
