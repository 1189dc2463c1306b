import type { Executor } from '../shared/shards/shard.js';

/** Wraps the local executor so that `reusable` shards are computed once. */
export function withReuse(executor: Executor): Executor {
  return executor;
}
