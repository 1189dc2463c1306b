import type { Complete, proto } from '../../shards/messages.js';
import type { Input } from '../../shards/shard.js';
import type { PricingContext } from '../method.js';
import { batchesOf } from './batches.js';
import { boundaryShard } from './boundary.js';
import { relax } from './low-distortion.js';
import { packMatrix } from './matrix.js';
import { neighbourhoodVariance, type Settings } from './options.js';
import { gridInput, pointsShard } from './points.js';
import { rowCost, rowsShard } from './rows.js';
import { solveShard } from './solve.js';

/** What one grid makes of a problem. */
export interface GridValue {
  readonly solution: Complete<proto.GridSolution>;
  readonly grid: Input;
  readonly boundary: Complete<proto.GridBoundary>;
  /** Points that needed the wider set of neighbours, and points whose program was left undecided. */
  readonly widened: number;
  readonly undecided: number;
}

async function makeGrid(context: PricingContext, { dimensions, points, grid }: Settings): Promise<Input> {
  const seed = grid === 'random' ? [context.seed] : [];
  const [drawn] = await context.run(pointsShard, [{ dimensions, count: points, seed }]);
  return grid === 'low-distortion' ? relax(context, gridInput(drawn), dimensions, points) : gridInput(drawn);
}

/** The step of the transition form: the one asked for, unless the grid's neighbours are too near to make it. */
function transitionStep({ form, dimensions, points, scale, timeSteps }: Settings): number {
  return form === 'transition'
    ? Math.min(1 / (timeSteps * scale * scale), neighbourhoodVariance(dimensions, points))
    : 0;
}

/** Builds a grid and its matrix and steps back over it. Only the last shard depends on the scenario. */
export async function valueOnGrid(context: PricingContext, settings: Settings): Promise<GridValue> {
  const { dimensions, points, theta, timeSteps, maxIterations, complementarity = 'auto' } = settings;
  const grid = await makeGrid(context, settings);
  const timeStep = transitionStep(settings);
  const batches = batchesOf(points, rowCost(dimensions)).map((batch) => ({ ...batch, timeStep }));
  const { inputs: matrix, widened, undecided } = await packMatrix(context.stream(rowsShard, batches, { grid }));

  const inputs = { grid, ...matrix };
  const survey = { scale: settings.scale, leastRadius: settings.boundaryRadius ?? 0 };
  const [boundary] = await context.run(boundaryShard, [survey], inputs);
  const scheme = { scale: boundary.scale, theta, timeSteps, complementarity, maxIterations };
  const [solution] = await context.run(solveShard, [scheme], inputs);
  return { solution, grid, boundary, widened, undecided };
}
