// Rough policies on few paths, which show where exercise happens and how fine the grid must be.
import type { PricingContext } from '../../../methods/method.js';
import { sum } from '../../../numerics/elementary.js';
import { clockAfter, isCrowded, searchingClock, usualClock, type Clock } from '../clock.js';
import { exerciseGrid } from '../grid.js';
import { fitOn, PILOT_SEED, pilotTrainingPaths, pilotValue } from '../policies.js';
import { chosenLadder } from './ladder.js';
import { ROUGH_ORDER, type Law } from './laws.js';
import { measure } from './measure.js';
import { dissents, opinionOf, type Opinion } from './opinion.js';
import { planAfter, type Plan } from './plan.js';

/** Exercise is counted in this many periods, each of a few dates. */
const SEARCH = { periods: 12, pieces: 3 };

/** A ridge or a barrier may be met within days or only at the end, which the terms alone do not tell. */
export async function findClock(context: PricingContext): Promise<Clock> {
  const { problem } = context;
  const clock = searchingClock(problem);
  const [edges, grid] = [1, SEARCH.pieces].map((pieces) => exerciseGrid(problem, SEARCH.periods, pieces, clock));
  const { times = [], probabilities = [] } =
    (await pilotValue(context, grid, 'pilot-clock')).diagnostics.exercise ?? {};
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
  const trainingPaths = pilotTrainingPaths(own, ladder.grids[0]);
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
