// Fits what a model needs before it can be simulated, in shards that every scenario with the same quotes shares.
import { fitSurface, keyOf } from '../market/surface/fit.js';
import type { PricingContext } from '../methods/method.js';
import { resolveProblem, type Problem } from '../problem/problem.js';
import { defineShard, type ShardKind } from '../shards/shard.js';

const surfaceShard = defineShard('common', 'localVolatility', { reusable: true, run: fitSurface });

export const MODEL_SHARDS: readonly ShardKind[] = [surfaceShard];

/** The problem with its model ready to simulate. The markets that Greeks move it to are fitted in their own shards. */
export async function prepareModel(context: PricingContext): Promise<Problem> {
  const { problem } = context;
  const { surfaces } = problem.model;
  if (!surfaces) return problem;
  const distinct = new Map(surfaces.map(({ quotes }) => [keyOf(quotes), quotes]));
  const fittedSurfaces = await context.run(surfaceShard, [...distinct.values()]);
  const model = { ...problem.spec.model, fittedSurfaces, fittedUntil: problem.timeline.maturity };
  return resolveProblem({ ...problem.spec, model });
}
