import { PricingError } from '../../errors.js';
import { clamp } from '../../numerics/elementary.js';
import { defineShard } from '../../shards/shard.js';
import { withKernels } from './kernels.js';
import { loadMatrix } from './matrix.js';
import { gridOf, squaredRadii } from './points.js';
import { DEFAULT_ITERATIONS, Stepper } from './stepper.js';

/** The chance of absorption only decides a warning, so few steps and a loose tolerance for the solver will do. */
const STEPS = 12;
const LOOSE_MAGNITUDE = 100;

/** Surveys the points that absorb, expands the grid if they lie too near, and finds the chance of reaching them. */
export const boundaryShard = defineShard('irregularGrid', 'boundary', {
  reusable: true,
  run: (request, context) =>
    withKernels((tools) => {
      const grid = gridOf(context);
      const matrix = loadMatrix(tools, context);
      const absorbing = squaredRadii(grid).filter((_, point) => matrix.lengths[point] === 0);
      const radius = Math.sqrt(absorbing.reduce((least, square) => Math.min(least, square)));
      if (radius === 0) throw new PricingError("the grid is too sparse to move from today's prices; use more points");

      const scale = Math.max(request.scale, request.leastRadius / radius);
      const scheme = { scale, theta: 0.5, maxIterations: DEFAULT_ITERATIONS, complementarity: 'auto' };
      const stepper = new Stepper(tools, matrix, scheme);
      const { values } = stepper;
      matrix.lengths.forEach((length, point) => (values[2 * point] = Number(length === 0)));
      for (let step = 0; step < STEPS; step++) stepper.step({ variance: 1 / STEPS, magnitude: LOOSE_MAGNITUDE });
      const absorption = clamp(values[2 * grid.origin], 0, 1);
      return { scale, share: absorbing.length / grid.count, radius: scale * radius, reach: absorption };
    }),
});
