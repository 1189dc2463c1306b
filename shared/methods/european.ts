import { clamp } from '../numerics/elementary.js';
import { europeanOf } from '../problem/problem.js';
import { Simulation } from '../problem/simulation.js';
import { Walk } from '../problem/walk.js';
import { defineShard } from '../shards/shard.js';
import { SECOND } from '../shards/split.js';
import { lowerBound, type LowerBound } from './lower-bound.js';
import type { PricingContext } from './method.js';

export const europeanShard = defineShard('common', 'european', {
  run: (paths, { problem }) => new Walk(new Simulation(problem)).earn(paths),
});

/** The contract's value if held to its last date, on plain paths. By default it takes a small share of a pricing. */
export function europeanValue(context: PricingContext, paths?: number): Promise<LowerBound> {
  const problem = europeanOf(context.problem);
  const affordable = Math.round((0.1 * SECOND) / (problem.timeline.steps * problem.stepCost));
  const most = Math.round(clamp(1000 / context.tolerance, 1 << 17, 1 << 20));
  const plan = { kind: europeanShard, stage: 'european', paths: paths ?? clamp(affordable, 4096, most) };
  return lowerBound(context.with({ problem }), plan);
}
