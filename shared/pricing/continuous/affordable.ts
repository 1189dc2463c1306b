// How fine a grid may be. The upper bound's work grows with the square of its periods.
import type { Settings } from '../../methods/method.js';
import { square } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';
import { SECOND } from '../../shards/split.js';
import type { Need } from './route.js';

/** A grid's loosest bounds take about this many steps for each period squared, each with this overhead in nanoseconds. */
const LOOSEST_BOUNDS = { steps: 400, overhead: 150 };

/** Real bounds take several times that, so it is held to `work` at this tolerance, more at a tighter, or to a share of a budget. */
const GRID_LIMIT = { work: 12 * SECOND, tolerance: 0.005, ofBudget: 0.25 };

/** Where no affordable grid would meet the tolerance, a finer one than takes this share of the limit only delays the warning. */
export const SHARE_IF_OUT_OF_REACH = 1 / 8;

function loosestWork({ stepCost }: Problem, periods: number): number {
  return LOOSEST_BOUNDS.steps * square(periods) * (stepCost + LOOSEST_BOUNDS.overhead);
}

/** `periods` is infinite where no grid is fine enough. */
export function needOfGrid(problem: Problem, periods: number): Need {
  return { means: `a grid of about ${periods} periods`, budget: loosestWork(problem, periods) / GRID_LIMIT.ofBudget };
}

/** Whether a grid's loosest bounds take no more than a share of the limit. */
export function isAffordable({ problem, tolerance, budget }: Settings, periods: number, share = 1): boolean {
  const usual = GRID_LIMIT.work * Math.max(GRID_LIMIT.tolerance / tolerance, 1);
  const limit = budget === undefined ? usual : GRID_LIMIT.ofBudget * budget;
  return loosestWork(problem, periods) <= share * limit;
}
