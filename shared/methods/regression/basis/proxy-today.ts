import { resolveProblem, type Problem } from '../../../problem/problem.js';
import { Simulation } from '../../../problem/simulation.js';
import { basisOf } from './index.js';

/** The proxy's undiscounted value today, as a share of the problem's level; 0 without a proxy. */
export function proxyToday(problem: Problem): number {
  // Some problems have a proxy only once they are steered.
  const simulation = new Simulation(resolveProblem({ ...problem.spec, steering: { floor: 1, chance: 1 } }));
  const { before, block, proxyValue } = basisOf(simulation);
  const row = before.with({ proxyValue }).keep('proxyValue');
  simulation.start({ seed: 0, stage: 'today', first: 0, count: 1 });
  before.run(0);
  return block.read(row)[0];
}
