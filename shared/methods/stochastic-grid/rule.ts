// The grid's exercise strategy on fresh paths (step 5).
import type { Row } from '../../formulas/block.js';
import { Simulation } from '../../problem/simulation.js';
import { Walk, type StoppingRule } from '../../problem/walk.js';
import { proto } from '../../shards/messages.js';
import { defineShard } from '../../shards/shard.js';
import { transitionOf } from './points.js';
import { gridSteps, type Transition } from './transition.js';
import { continuation, type DateValue } from './value.js';

const decodePolicy = (bytes: Uint8Array): proto.StochasticGridPolicy => proto.StochasticGridPolicy.decode(bytes);

/** Stops where the reward is at least the continuation value. */
class GridRule implements StoppingRule {
  readonly stops: Row;
  /** The next exercise date's value, for each exercise date between today and the last. */
  private readonly ahead: Map<number, DateValue>;

  constructor(
    private readonly simulation: Simulation,
    private readonly transition: Transition,
    values: readonly DateValue[],
  ) {
    const steps = gridSteps(simulation.problem.timeline).slice(1, -1);
    this.stops = simulation.block.scratch();
    this.ahead = new Map(steps.map((step, date) => [step, values[date + 1]]));
  }

  decide(step: number): void {
    const next = this.ahead.get(step);
    if (!next) return;
    const { block, option } = this.simulation;
    this.transition.estimate(step, option.reward);
    const [stops, rewards, ...moments] = [this.stops, option.reward, ...this.transition.rows].map((row) =>
      block.read(row),
    );
    for (let path = 0; path < rewards.length; path++) {
      stops[path] = Number(rewards[path] > 0 && rewards[path] >= continuation(next, moments, path));
    }
  }
}

export const primalShard = defineShard('stochasticGrid', 'primal', {
  run(paths, { problem, input }) {
    const { values, subPaths } = input('policy', decodePolicy);
    const simulation = new Simulation(problem);
    const rule = new GridRule(simulation, transitionOf(simulation, paths, subPaths), values as DateValue[]);
    return new Walk(simulation, rule).earn(paths);
  },
});
