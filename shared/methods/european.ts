import { clamp } from '../numerics/elementary.js';
import { europeanOf, type Problem } from '../problem/problem.js';
import { Simulation } from '../problem/simulation.js';
import { Walk } from '../problem/walk.js';
import { defineShard } from '../shards/shard.js';
import { SECOND } from '../shards/split.js';
import { lowerBound, type LowerBound } from './lower-bound.js';
import type { PricingContext } from './method.js';

export const europeanShard = defineShard('common', 'european', {
  run: (paths, { problem }) => new Walk(new Simulation(problem)).earn(paths),
});

/** Plain paths take this work, within these counts; a tight tolerance raises the most. */
const PLAIN = { work: 0.1 * SECOND, fewest: 4096, perTolerance: 1000, most: [1 << 17, 1 << 20] } as const;

/** A problem's value on plain paths, with no choice before its last date. By default it takes a small share of a pricing. */
export function plainValue(context: PricingContext, problem: Problem, paths?: number): Promise<LowerBound> {
  const affordable = Math.round(PLAIN.work / (problem.timeline.steps * problem.stepCost));
  const most = Math.round(clamp(PLAIN.perTolerance / context.tolerance, ...PLAIN.most));
  const plan = { kind: europeanShard, stage: 'european', paths: paths ?? clamp(affordable, PLAIN.fewest, most) };
  return lowerBound(context.with({ problem }), plan);
}

/** An option's value if held to its last date. */
export function europeanValue(context: PricingContext, paths?: number): Promise<LowerBound> {
  return plainValue(context, europeanOf(context.problem), paths);
}
