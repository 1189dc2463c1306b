// How much work a route may take, and how fine a grid that affords. The upper bound's grows with the square of the periods.
import type { Settings } from '../../methods/method.js';
import { square } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';
import { SECOND } from '../../shards/split.js';
import type { Need } from './route.js';

/** Limits on work are given for this tolerance, and grow as a study's is tighter. */
export const USUAL_TOLERANCE = 0.005;

/**
 * The budget of a rough payoff whose study has none: the `most` where the tolerance is within reach. Where it is not,
 * more than `ifOutOfReach` would only delay the warning, and that holds for a smooth payoff too.
 */
export const OWN_BUDGET = { most: 120 * SECOND, ifOutOfReach: 16 * SECOND };

/** A grid's loosest bounds take about this many steps for each period squared, each with this overhead in nanoseconds. */
const LOOSEST_BOUNDS = { steps: 400, overhead: 150 };

/** Real bounds take several times that, so it is held to `work`, or to a share of a budget. */
const GRID_LIMIT = { work: 12 * SECOND, ofBudget: 0.25 };

/** A limit on `work`, at a study's tolerance. */
export function limitAt(tolerance: number, work: number): number {
  return work * Math.max(USUAL_TOLERANCE / tolerance, 1);
}

/** The study's budget, or else the most that a rough payoff takes. */
export function roughBudgetOf({ budget, tolerance }: Settings): number {
  return budget ?? limitAt(tolerance, OWN_BUDGET.most);
}

function loosestWork({ stepCost }: Problem, periods: number): number {
  return LOOSEST_BOUNDS.steps * square(periods) * (stepCost + LOOSEST_BOUNDS.overhead);
}

/** A grid whose bounds are `forecast` to need that budget. `periods` is infinite where no grid is fine enough. */
export function needOfGrid(problem: Problem, periods: number, forecast = 0): Need {
  const budget = Math.max(loosestWork(problem, periods) / GRID_LIMIT.ofBudget, forecast);
  return { means: `a grid of about ${periods} periods`, budget };
}

/** Whether a grid's loosest bounds take no more than a share of the limit. */
export function isAffordable({ problem, tolerance, budget }: Settings, periods: number, share = 1): boolean {
  const limit = budget === undefined ? limitAt(tolerance, GRID_LIMIT.work) : GRID_LIMIT.ofBudget * budget;
  return loosestWork(problem, periods) <= share * limit;
}
