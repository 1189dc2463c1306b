// Rough policies on few paths, which show where exercise happens and how fine the grid must be.
import { lowerBound } from '../../../methods/lower-bound.js';
import type { PricingContext } from '../../../methods/method.js';
import { primalShard } from '../../../methods/regression/bounds/primal.js';
import { costsOf } from '../../../methods/regression/sizing/costs.js';
import { sum } from '../../../numerics/elementary.js';
import { clockAfter, isCrowded, searchingClock, usualClock, type Clock } from '../clock.js';
import { exerciseGrid, onGrid } from '../grid.js';
import { chosenLadder } from './ladder.js';
import { ROUGH_ORDER, type Law } from './laws.js';
import { fitOn, measure } from './measure.js';
import { dissents, opinionOf, type Opinion } from './opinion.js';
import { planAfter, type Plan } from './plan.js';

/** The pilot chooses the grid, which must not change with the study's seed. No study has this one, as it is not whole. */
const PILOT_SEED = 0.5;

/** The pilot's policies are fitted on this many times the paths of a first fit, which is too rough to tell grids apart. */
const PILOT_FIT = 2;

/** Exercise is counted in this many periods, each of a few dates, on this many paths. */
const SEARCH = { periods: 12, pieces: 3, paths: 8192 };

function pilotPaths(context: PricingContext, grid: readonly number[]): number {
  return PILOT_FIT * costsOf({ ...context, problem: onGrid(context.problem, grid) }).firstFitPaths;
}

/** A ridge or a barrier may be met within days or only at the end, which the terms alone do not tell. */
export async function findClock(context: PricingContext): Promise<Clock> {
  const own = context.with({ seed: PILOT_SEED });
  const clock = searchingClock(own.problem);
  const [edges, grid] = [1, SEARCH.pieces].map((pieces) => exerciseGrid(own.problem, SEARCH.periods, pieces, clock));
  const later = grid.filter((time) => time > 0);
  const { problem, policy } = await fitOn(own, later, pilotPaths(own, later));
  const plan = { kind: primalShard, inputs: { policy }, paths: SEARCH.paths, stage: 'pilot-clock' };
  const { times = [], probabilities = [] } = (await lowerBound(own.with({ problem }), plan)).diagnostics.exercise ?? {};
  // What is exercised on the first and last dates owes nothing to the dates between, so the latter's neighbour stands in.
  const early = probabilities.map((chance, i) =>
    times[i] === grid[0] ? 0 : i === times.length - 1 ? (probabilities[i - 1] ?? 0) : chance,
  );
  const chances = edges.slice(1).map((to, i) => sum(early.filter((_, j) => edges[i] < times[j] && times[j] <= to)));
  return clockAfter(clock, edges, chances, ROUGH_ORDER);
}

/** A clock for the grids' dates, and the plan on it. */
export interface Pilot {
  readonly clock: Clock;
  readonly plan: Plan;
  readonly opinion: Opinion;
  /** Another clock's, where that shows more than this one's margins allow. */
  readonly dissent?: Pilot;
}

async function pilotOn(context: PricingContext, law: Law, clock: Clock): Promise<Pilot> {
  const own = context.with({ seed: PILOT_SEED });
  const ladder = chosenLadder(context.problem, law, law.choices[0], clock);
  const trainingPaths = pilotPaths(own, ladder.grids[0]);
  const finest = await fitOn(own, ladder.grids[0], trainingPaths);
  const measured = await measure(own, ladder, finest, { trainingPaths, stdError: Infinity, work: 0 });
  return { clock, plan: planAfter(context, ladder, measured), opinion: opinionOf(measured.held, measured) };
}

/**
 * On a ridge a policy favours the times at which dates are dense, so a `found` clock that is crowded can hide a better
 * one from every rung. The usual clock hides none, but overshoots where its first dates are too late. So where it shows
 * more, the interval must hold both.
 */
export async function runPilots(context: PricingContext, law: Law, found?: Clock): Promise<Pilot> {
  const { problem } = context;
  const [own, usual] = await Promise.all([
    pilotOn(context, law, found ?? usualClock(problem)),
    found && isCrowded(problem, found) ? pilotOn(context, law, usualClock(problem)) : undefined,
  ]);
  return usual && dissents(usual.opinion, own.opinion) ? { ...own, dissent: usual } : own;
}
