// What a scenario asks of the dispatcher, and the ways in which it can be turned down.
import type { JobsOptions } from 'bullmq';
import { CHANNELS, FORMAT } from '../../cluster/keys.js';
import type { JobState } from '../../cluster/queue.js';
import type { Holder } from '../../cluster/shard-store.js';
import type { RetryPolicy, ShardTicket } from '../../cluster/tickets.js';
import type { Shard } from '../../shared/shards/shard.js';

/** Redis is full, so the shard is no longer waited for there. */
export class RecalledError extends Error {
  override readonly name = 'RecalledError';
}

/** A shard that has failed for good, for a reason other than a `PricingError`. */
export class ShardError extends Error {
  override readonly name = 'ShardError';
}

export interface Order {
  readonly shard: Shard;
  readonly holder: Holder;
  /** From 1; the lowest runs first. */
  readonly priority: number;
  readonly retries: RetryPolicy;
  /** Whether an earlier leader of the scenario died, and so may have asked for the shard already. */
  readonly isResumed: boolean;
  /** Called before the order is rejected with its shard's failure. */
  onFailure(job: JobState): void;
}

/** The job for an order of the worker named `leader`. */
export function jobFor(
  { shard, holder, priority, retries }: Order,
  leader: string,
): { name: string; data: ShardTicket; opts: JobsOptions } {
  const replyTo = shard.reusable ? CHANNELS.shards : CHANNELS.shardsOf(leader);
  const backoff = { type: 'exponential', delay: 1000 * retries.backoffSeconds, jitter: 0.25 };
  const removal = { removeOnComplete: true, removeOnFail: 1000, stackTraceLimit: 0 };
  return {
    name: shard.kind,
    data: { format: FORMAT, study: holder.study, size: shard.size, replyTo },
    opts: { jobId: shard.id, priority, attempts: retries.attempts, backoff, ...removal },
  };
}
