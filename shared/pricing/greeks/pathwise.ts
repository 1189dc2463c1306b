// First-order Greeks of an option on many assets, at a cost for each path that hardly grows with their number. They
// freeze the date of exercise, so the rule applied afresh, with every asset moved at once, checks them.
import { clamp, sum, tabulate } from '../../numerics/elementary.js';
import { combineErrors, estimateOf, mergeMoments, type Estimate } from '../../numerics/moments.js';
import type { Problem } from '../../problem/problem.js';
import { splitPaths } from '../../shards/split.js';
import type { Sampled } from './measure.js';
import type { Move } from './moves.js';
import { pathwiseShard } from './pathwise-shard.js';
import { keyOf, type Entry } from './probes.js';
import { pathCostOf, weighMarkets, type Subject } from './reading.js';

/** Up to this many assets, moving each in turn gives the smaller errors for the work. */
const FEW_ASSETS = 8;

/** A contract that remembers the past is run once for each move, which takes assets × (assets + state rows) of memory. */
const MOST_REMEMBERED = 70_000;

/** Nanoseconds for each asset in a moved market: by the adjoint, and by a payoff with a fixed part and one for each asset. */
const CHANGE_COST = { adjoint: 1, fixed: 1.5, perAsset: 0.15 };

/** As shares of an input's widest step. Frozen paths never jump, so theirs can be too small to bias anything. */
const STEP = { frozen: 0.1, check: 0.25 };

const PATHS = { fewest: 2048, most: 1 << 22, ifExercisedToday: 16 };
const CHECK_SHARE = 0.15;

/** The entries that this method takes, in groups of one input for every asset. */
export function pathwiseGroups({ model: { assets }, contract }: Problem, entries: readonly Entry[]): Entry[][] {
  const fits = !contract.pathDependent || assets * (assets + contract.stateRows) <= MOST_REMEMBERED;
  if (assets <= FEW_ASSETS || contract.whyNotOnePayment || contract.discontinuity || !fits) return [];
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) {
    const [{ input, assets: own }] = entry.inputs;
    // A path's count of jumps does not change smoothly with their intensity.
    if (entry.inputs.length > 1 || own.length > 1 || own.length === 0 || input === 'jumpIntensity') continue;
    if (!groups.has(input)) groups.set(input, []);
    groups.get(input)?.push(entry);
  }
  return [...groups.values()];
}

/** Each asset's input moved by a share of its step, up or down, as far as it has room. */
function movesOf(group: readonly Entry[], shareOf: (asset: number) => number): Move[] {
  return group.map(({ inputs: [{ input, assets, step, room }] }, asset) => ({
    input,
    assets,
    by: clamp(shareOf(asset) * step, -room[0], room[1]),
  }));
}

async function frozenSlopes({ context, trial }: Subject, groups: readonly Entry[][], work: number): Promise<Sampled[]> {
  const { problem, seed } = context;
  const { assets } = problem.model;
  const markets = groups.flatMap((group) =>
    [1, -1].map((sign) => ({ moves: movesOf(group, () => sign * STEP.frozen) })),
  );
  const { adjoint, fixed, perAsset } = CHANGE_COST;
  const payoffs = assets * (problem.contract.pathDependent ? fixed + perAsset * assets : adjoint);
  const pathCost = (problem.timeline.steps + 1) * ((markets.length + 2) * problem.stepCost + markets.length * payoffs);
  const count = trial ? Math.round(clamp(work / pathCost, PATHS.fewest, PATHS.most)) : PATHS.ifExercisedToday;
  const ranges = splitPaths({ seed, stage: 'greeks' }, count, pathCost);
  const requests = ranges.map((paths) => ({ paths, markets, exerciseToday: !trial }));
  const results = await context.run(pathwiseShard, requests, trial && { policy: trial.policy });
  return tabulate(groups.length * assets, (i) => ({
    ...estimateOf(results.map(({ derivatives }) => derivatives[i]).reduce(mergeMoments)),
    paths: count,
  }));
}

/** By what share the slopes miss the change in the rule's value, when each input moves the way that raises it. */
async function relativeMiss(
  subject: Subject,
  group: readonly Entry[],
  slopes: readonly Estimate[],
  work: number,
): Promise<number> {
  const [up, down] = [1, -1].map((sign) =>
    movesOf(group, (asset) => sign * STEP.check * Math.sign(slopes[asset].value)),
  );
  const foretold = sum(slopes.map(({ value }, asset) => value * (up[asset].by - down[asset].by)));
  if (!subject.trial || foretold === 0) return 0;
  const paths = Math.round(clamp(work / pathCostOf(subject, 2), PATHS.fewest, PATHS.most));
  const [found] = await weighMarkets(subject, [up, down], [[1, -1]], paths, 'greeks-check');
  return Math.abs(found.value - foretold) / foretold;
}

export async function measurePathwise(
  subject: Subject,
  groups: readonly Entry[][],
  work: number,
): Promise<Map<string, Sampled>> {
  if (groups.length === 0) return new Map();
  const { assets } = subject.context.problem.model;
  const all = await frozenSlopes(subject, groups, (1 - CHECK_SHARE) * work);
  const checked = groups.map(async (group, place) => {
    const slopes = all.slice(place * assets, (place + 1) * assets);
    const miss = await relativeMiss(subject, group, slopes, (CHECK_SHARE * work) / groups.length);
    // An asset that decided no path of the sample may yet decide one, as the others did.
    const ofOnePath = subject.trial
      ? sum(slopes.map(({ value }, i) => Math.abs(value) * group[i].inputs[0].scale)) / slopes[0].paths
      : 0;
    return slopes.map(({ value, stdError, paths }, asset): [string, Sampled] => [
      keyOf(group[asset]),
      { value, stdError: combineErrors(stdError, miss * value, ofOnePath / group[asset].inputs[0].scale), paths },
    ]);
  });
  return new Map((await Promise.all(checked)).flat());
}
