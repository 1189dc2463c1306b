// The stochastic grid itself: paths from today, and at each date the moments that lead to the next (steps 1 and 4a).
import { toBytes } from '../../numerics/bytes.js';
import type { PathRange } from '../../paths/random.js';
import { Simulation } from '../../problem/simulation.js';
import { defineShard } from '../../shards/shard.js';
import { closedForm } from './closed-form.js';
import { Subsimulation } from './subsimulation.js';
import { Coordinate, gridSteps, MOMENTS, type Transition } from './transition.js';

/** What is kept of a grid point; see `Coordinate` for the first two. */
export const COLUMNS = ['coordinate', 'weight', 'reward', ...MOMENTS] as const;

/** With no inner paths it is the closed form. */
export function transitionOf(simulation: Simulation, paths: PathRange, subPaths: number): Transition {
  return subPaths === 0 ? closedForm(simulation) : new Subsimulation(simulation, paths, subPaths);
}

export const pointsShard = defineShard('stochasticGrid', 'points', {
  run({ paths, subPaths }, { problem }) {
    const simulation = new Simulation(problem);
    const transition = transitionOf(simulation, paths, subPaths);
    const coordinate = new Coordinate(simulation);
    const rows = [coordinate.value, coordinate.weight, simulation.option.reward, ...transition.rows];
    const steps = gridSteps(problem.timeline);
    const columns = new Float32Array(steps.length * COLUMNS.length * paths.count);

    for (const batch of simulation.batches(paths)) {
      simulation.start(batch);
      steps.forEach((step, date) => {
        for (let at = steps[date - 1] ?? 0; at < step; at++) simulation.advance(at);
        coordinate.program.run(step);
        // The whole grid is a subsimulation from today, and a far larger one.
        if (step < problem.timeline.steps && (step > 0 || subPaths === 0)) transition.estimate(step, coordinate.weight);
        rows.forEach((row, column) => {
          const start = (date * COLUMNS.length + column) * paths.count;
          columns.set(simulation.block.read(row), start + batch.first - paths.first);
        });
      });
    }
    return { columns: toBytes(columns) };
  },
});
