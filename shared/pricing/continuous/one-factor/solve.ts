// An American and its Bermudan on one finite-difference mesh, whose errors then mostly cancel in their difference.
import { knotsBetween } from '../../../models/normal-law.js';
import { clamp, tabulate } from '../../../numerics/elementary.js';
import { optionOf, type Problem } from '../../../problem/problem.js';
import { defineShard } from '../../../shards/shard.js';
import { criticalTimes, instantOf } from '../critical-times.js';
import { exerciseGrid, isInstant } from '../grid.js';
import { reads } from '../switches.js';
import { factorOf, valuesAt, type Factor } from './factor.js';
import { ImplicitStep } from './implicit-step.js';
import { nodesOf } from './nodes.js';

/** The coarsest mesh: its nodes, the periods of its own grid, and the steps in each of those. */
const COARSEST = { nodes: 100, periods: 32, stepsInPeriod: 4 };

/** Nanoseconds to take one node over one step, for both options. */
const NODE_STEP = 30;

/** In nanoseconds, roughly. The option's own dates make about as many periods again as the mesh has. */
export function workOfMesh(fineness: number): number {
  return NODE_STEP * (COARSEST.nodes << fineness) * ((2 * COARSEST.periods * COARSEST.stepsInPeriod) << (2 * fineness));
}

/** The times between which nothing jumps, from today on. */
function edgesOf(problem: Problem): number[] {
  const { model, timeline } = problem;
  const { firstExercise = 0 } = optionOf(problem);
  const times = [
    ...timeline.times,
    ...knotsBetween(model.market, 0, timeline.maturity),
    ...criticalTimes(problem, Infinity),
    ...exerciseGrid(problem, COARSEST.periods),
    ...tabulate(COARSEST.periods, (i) => firstExercise * (i / COARSEST.periods)),
  ].sort((a, b) => a - b);
  return times.filter((time, i) => i === 0 || time - times[i - 1] > instantOf(problem) / 4);
}

/** The values just before a price drops, from those just after: straight between nodes, and beyond the lowest. */
function beforeDrop(values: Float64Array, prices: Float64Array, amount: number, share: number): Float64Array {
  let node = 0;
  return prices.map((price) => {
    const dropped = Math.max(price * (1 - share) - amount, 0);
    while (node + 2 < prices.length && prices[node + 1] < dropped) node++;
    const along = (dropped - prices[node]) / (prices[node + 1] - prices[node]);
    return Math.max(values[node] + along * (values[node + 1] - values[node]), 0);
  });
}

/** What exercise pays at the nodes, by time. A formula that fails far out, where no path goes, pays nothing there. */
function rewardsOf({ payoff }: Factor, prices: Float64Array): (time: number) => Float64Array {
  const at = (time: number): Float64Array => valuesAt(payoff, prices, time).map((x) => (x > 0 && x < Infinity ? x : 0));
  if (reads(payoff, 't')) return at;
  const always = at(0);
  return () => always;
}

function solve(problem: Problem, fineness: number): { american: number; bermudan: number } {
  const { timeline } = problem;
  const { firstExercise = 0 } = optionOf(problem);
  const [factor, edges] = [factorOf(problem), edgesOf(problem)];
  const isAt = (a: number, b: number): boolean => Math.abs(a - b) <= instantOf(problem) / 2;
  const prices = nodesOf(factor, edges, COARSEST.nodes << fineness);
  const [step, rewardsAt] = [new ImplicitStep(prices), rewardsOf(factor, prices)];
  // Many edges make short periods, which need fewer steps each.
  const usualSteps = Math.round((2 * COARSEST.periods * COARSEST.stepsInPeriod) / edges.length);
  const steps = clamp(usualSteps, 1, COARSEST.stepsInPeriod) << (2 * fineness);

  let [american, bermudan] = tabulate(2, (): Float64Array => rewardsAt(timeline.maturity).slice());
  for (let edge = edges.length - 2; edge >= 0; edge--) {
    const [from, to] = [edges[edge], edges[edge + 1]];
    for (const { amount, share } of factor.dividends.filter(({ time }) => isAt(time, to)).reverse()) {
      [american, bermudan] = [american, bermudan].map((values) => beforeDrop(values, prices, amount, share));
    }
    const count = isInstant(problem, from, to) ? 1 : steps;
    const isOpen = from > firstExercise || isAt(from, firstExercise);
    step.over(factor.between(from, from + (to - from) / count));
    for (let left = count - 1; left >= 0; left--) {
      step.hold(bermudan);
      if (isOpen) step.holdOrExercise(american, rewardsAt(from + (to - from) * (left / count)));
      else step.hold(american);
    }
    const date = timeline.nearest(from);
    if (timeline.canExercise[date] && isAt(timeline.times[date], from)) {
      bermudan = rewardsAt(from).map((reward, i) => Math.max(reward, bermudan[i]));
    }
  }
  const today = prices.indexOf(factor.spot);
  return { american: american[today], bermudan: bermudan[today] };
}

export const finiteDifferencesShard = defineShard('continuous', 'finiteDifferences', {
  run: ({ fineness }, { problem }) => solve(problem, fineness),
});
