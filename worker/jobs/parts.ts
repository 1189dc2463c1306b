import type { Queue } from 'bullmq';
import type { Counts } from '../../cluster/counts.js';
import type { Logger } from '../../cluster/log.js';
import type { Redis } from '../../cluster/redis.js';
import type { ScenarioStore } from '../../cluster/scenario-store.js';
import type { ShardStore } from '../../cluster/shard-store.js';
import type { LeadTicket } from '../../cluster/tickets.js';
import type { Room } from '../lead/room.js';
import type { WorkerMetrics } from '../metrics.js';
import type { Runner } from '../runner.js';
import type { Sources } from './sources.js';

/** What a worker's jobs share. */
export interface WorkerParts {
  readonly name: string;
  /** A shard fails once this many workers have died while running it. */
  readonly maxDeaths: number;
  readonly redis: Redis;
  readonly shards: ShardStore;
  readonly scenarios: ScenarioStore;
  readonly sources: Sources;
  readonly leads: Queue<LeadTicket>;
  readonly room: Room;
  readonly runner: Runner;
  readonly counts: Counts;
  readonly metrics: WorkerMetrics;
  readonly log: Logger;
  /** The first aborts when the worker is told to stop, and the second when its time to drain is up. */
  readonly draining: AbortSignal;
  readonly abandoning: AbortSignal;
  /** For a write that Redis refused, and that will be tried again. If it lacked memory, shards make way. */
  warn(error: unknown): void;
}

/** One try at a job that takes a thread. */
export interface Attempt {
  /** Aborts when the job is no longer wanted, or the worker abandons it. */
  readonly signal: AbortSignal;
  /** Set where the job must run with nothing beside it; call it as it starts. */
  readonly whenAlone?: () => Promise<void>;
  /** Set where it has killed too many workers to be run again. */
  readonly verdict?: string;
}
