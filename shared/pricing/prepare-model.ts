// Fits what a model needs before it can be simulated, in shards that every scenario with the same quotes shares.
import { fitSurface, keyOf } from '../market/surface/fit.js';
import type { PricingContext } from '../methods/method.js';
import { surfacesIn } from '../models/local-volatility.js';
import { resolveProblem, type Problem } from '../problem/problem.js';
import { defineShard, type ShardKind } from '../shards/shard.js';
import { bumpsOf } from './greeks/bumps.js';

const surfaceShard = defineShard('common', 'localVolatility', { reusable: true, run: fitSurface });

export const MODEL_SHARDS: readonly ShardKind[] = [surfaceShard];

/** The problem with its model ready to simulate, in its own market and in those that Greeks move it to. */
export async function prepareModel(context: PricingContext): Promise<Problem> {
  const { problem } = context;
  const { surfaces } = problem.model;
  if (!surfaces) return problem;
  const moved = context.greeks ? bumpsOf(problem).flatMap(({ markets }) => markets) : [];
  const all = [...surfaces, ...moved.flatMap((market) => surfacesIn(market, surfaces))];
  const distinct = new Map(all.map(({ quotes }) => [keyOf(quotes), quotes]));
  const fittedSurfaces = await context.run(surfaceShard, [...distinct.values()]);
  const model = { ...problem.spec.model, fittedSurfaces, fittedUntil: problem.timeline.maturity };
  return resolveProblem({ ...problem.spec, model });
}
