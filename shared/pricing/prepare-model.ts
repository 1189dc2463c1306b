import type { PricingContext } from '../methods/method.js';
import type { Problem } from '../problem/problem.js';
import type { ShardKind } from '../shards/shard.js';

export const MODEL_SHARDS: readonly ShardKind[] = [];

/** The problem with its model ready to simulate. */
export async function prepareModel({ problem }: PricingContext): Promise<Problem> {
  return problem;
}
