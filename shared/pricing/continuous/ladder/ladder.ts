// A ladder is a grid of dates and coarser ones nested in it, whose values differ as a law says.
import { pow, tabulate } from '../../../numerics/elementary.js';
import type { Problem } from '../../../problem/problem.js';
import type { Clock } from '../clock.js';
import { exerciseGrid, refined, thinned } from '../grid.js';
import { evenPeriodsOf, RUNG_RATIO, type Law } from './laws.js';

/** A fixed grid is refined until each rung's periods are at least this many times the last's, but by no more than `most`. */
const REFINING = { leastRatio: 3, most: 256 };

export interface Ladder {
  readonly law: Law;
  /** About as many as the coarsest grid has. */
  readonly periods: number;
  /** The finest first. */
  readonly grids: readonly (readonly number[])[];
  /** How many times longer each nested grid's periods are than the finest's. */
  readonly ratios: readonly number[];
  /** The grid that the bounds are for, if it is not the finest. It is nested in that. */
  readonly reported?: readonly number[];
}

/** The periods of the finest grid in each of the coarsest's. */
export function piecesOf({ nestedGrids }: Law): number {
  return pow(RUNG_RATIO, nestedGrids);
}

function rungsBelow(problem: Problem, { nestedGrids }: Law, finest: readonly number[]): Ladder['grids'] {
  return tabulate(nestedGrids + 1, (rung) => thinned(problem, finest, pow(RUNG_RATIO, rung)));
}

export function chosenLadder(problem: Problem, law: Law, periods: number, clock: Clock): Ladder {
  const grids = rungsBelow(problem, law, exerciseGrid(problem, periods, piecesOf(law), clock));
  return { law, periods, grids, ratios: tabulate(law.nestedGrids, (rung) => pow(RUNG_RATIO, rung + 1)) };
}

/** A ladder with at least `periods` whose finest grid is a fixed one, or that with its periods cut up. */
export function ladderAbove(problem: Problem, law: Law, periods: number, fixedGrid: readonly number[]): Ladder {
  for (let cuts = 1; ; cuts *= 2) {
    const grids = rungsBelow(problem, law, refined(problem, fixedGrid, cuts));
    const ratios = grids.slice(1).map((grid) => evenPeriodsOf(grids[0]) / evenPeriodsOf(grid));
    const areApart = ratios.every((ratio, i) => ratio >= REFINING.leastRatio * (ratios[i - 1] ?? 1));
    const own = (grids[0].length - 1) / piecesOf(law);
    if ((areApart && own >= periods) || cuts === REFINING.most) {
      return { law, periods: own, grids, ratios, reported: cuts > 1 ? fixedGrid : undefined };
    }
  }
}
