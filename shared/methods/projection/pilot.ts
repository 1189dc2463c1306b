import { Program } from '../../formulas/program.js';
import { knotsBetween } from '../../models/normal-law.js';
import { exp, tabulate } from '../../numerics/elementary.js';
import { estimateOf, momentsOf, type Estimate } from '../../numerics/moments.js';
import type { PathRange } from '../../paths/random.js';
import { Timeline } from '../../paths/timeline.js';
import { Simulation } from '../../problem/simulation.js';
import { LEAST_BASKET, type Frame } from './frame.js';

/** The points at which each period's dynamics are found. More steady the fit, and leave each fewer pilot paths. */
export const POINTS = 24;

/** The points span the basket's distribution but for 1 in 200 at either end, as the paper's 100 paths do roughly. */
const LOG_ODDS = 5.3;

/** What drives a lognormal basket during a period. */
export interface Drivers {
  readonly volatilities: readonly number[];
  /** See `Frame.excessGrowth`. */
  readonly excess?: readonly number[];
}

/** The means over paths whose coordinates are close to each other. */
export interface Group {
  readonly coordinate: number;
  readonly variance: Estimate;
  readonly drift: number;
}

/** Each path's coordinate at a time, and that coordinate's annual variance and drift. */
function draw(frame: Frame, time: number, { volatilities, excess }: Drivers, paths: PathRange): Float32Array[] {
  const { problem, weights } = frame;
  const { market } = problem.model;
  const timeline = new Timeline([{ time, canExercise: true }], knotsBetween(market, 0, time), Infinity);
  const simulation = new Simulation({ ...problem, timeline });
  const { block, model, option } = simulation;
  const program = new Program(block);
  const divisor = frame.logarithmic ? `max(basket, ${LEAST_BASKET})` : 'unit';
  const drawn = program
    .with({ S: model.prices, basket: option.underlying, ...frame.axisAt(time) })
    .with({ weights, volatilities, excess: excess ?? 0, forwards: frame.forwards(time) })
    .define({ exposures: `weights / ${divisor}` });
  const variance = market.correlation.varianceOf(program, drawn.list('exposures * S * volatilities'));
  const formulas = [frame.coordinateFormula, 'variance', 'sum(exposures * (S - forwards) * excess)'];
  const rows = formulas.map((formula) => drawn.with({ variance }).keep(formula));

  const columns = rows.map(() => new Float32Array(paths.count));
  for (const batch of simulation.batches(paths)) {
    simulation.start(batch);
    for (let step = 0; step < timeline.steps; step++) simulation.advance(step);
    program.run(0);
    rows.forEach((row, i) => columns[i].set(block.read(row), batch.first - paths.first));
  }
  return columns;
}

/** Finds the basket's essential support at a time (equation 43), and what the paths there say of its dynamics. */
export function runPilot(frame: Frame, time: number, drivers: Drivers, paths: PathRange): Group[] {
  const [coordinates, variances, drifts] = draw(frame, time, drivers, paths);
  const sorted = coordinates.toSorted();
  // Equal steps in log odds are nearly equal steps in the coordinate.
  const edge = (point: number): number => {
    const oddsAbove = exp(LOG_ODDS * (1 - (2 * point) / POINTS));
    return Math.round(paths.count / (1 + oddsAbove));
  };
  return tabulate(POINTS, (point) => {
    const [low, high] = [sorted[edge(point)], sorted[edge(point + 1) - 1]];
    const members: number[] = [];
    for (let path = 0; path < sorted.length; path++) {
      if (low <= coordinates[path] && coordinates[path] <= high) members.push(path);
    }
    const meanOf = (column: Float32Array): Estimate => estimateOf(momentsOf(members.map((path) => column[path])));
    return { coordinate: meanOf(coordinates).value, variance: meanOf(variances), drift: meanOf(drifts).value };
  });
}
