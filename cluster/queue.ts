// The queue of shards. A job is only a ticket: its id is the shard's, and all bytes are in the store.
import { Queue } from 'bullmq';
import { ENGINE } from '#generated/version.js';
import type { Shard } from '../shared/shards/shard.js';
import { KEYS, PREFIX } from './keys.js';
import { replies, script, type Redis } from './redis.js';

/** Each engine version has its own queue, so a worker never sees another version's shards. */
export const QUEUE_NAME = `shards-${ENGINE}`;

const QUEUE_KEY = `${PREFIX}:${QUEUE_NAME}`;

/** A job's data. Its name is the shard's kind. */
export interface Ticket {
  /** The study that first asked for it, for logs. */
  readonly study: string;
  readonly size: Shard['size'];
  /** Set by a worker that met a `PricingError`. */
  readonly refused?: boolean;
  /** The workers that ran it with no other shard beside it, because earlier ones had died. */
  readonly ranAloneOn?: readonly string[];
}

export function openQueue(redis: Redis, warn: (error: unknown) => void): Queue<Ticket> {
  const options = { connection: redis, prefix: PREFIX, skipVersionCheck: true, skipWaitingForReady: true };
  return new Queue<Ticket>(QUEUE_NAME, { ...options, streams: { events: { maxLen: 100 } } }).on('error', warn);
}

export interface JobState {
  /** Finished jobs are removed at once, unless they failed. */
  readonly state: 'waiting' | 'running' | 'failed';
  readonly worker: string;
  readonly attempts: number;
  readonly error: string;
  readonly refused: boolean;
}

const READ_JOBS = script<(string | null)[][]>(`
  local jobs = {}
  for i = 2, #ARGV do
    local key = ARGV[1] .. ':' .. ARGV[i]
    jobs[i - 1] = redis.call('HMGET', key, 'data', 'finishedOn', 'pb', 'ats', 'failedReason')
    jobs[i - 1][6] = jobs[i - 1][3] and redis.call('GET', key .. ':lock')
  end
  return jobs`);

/** Many jobs in one step, where BullMQ takes two round trips for each. A job that does not exist is undefined. */
export async function readJobs(redis: Redis, ids: string[]): Promise<(JobState | undefined)[]> {
  return (await READ_JOBS(redis, QUEUE_KEY, ids)).map(([data, finishedOn, worker, attempts, error, lock]) => {
    if (!data) return undefined;
    const ticket: Partial<Ticket> = finishedOn ? JSON.parse(data) : {};
    return {
      state: finishedOn ? 'failed' : lock ? 'running' : 'waiting',
      worker: ticket.ranAloneOn?.at(-1) ?? worker ?? '',
      attempts: Number(attempts),
      error: error ?? '',
      refused: ticket.refused ?? false,
    };
  });
}

export async function countJobs(redis: Redis): Promise<Record<'waiting' | 'active' | 'delayed', number>> {
  const pipeline = redis.pipeline().llen(`${QUEUE_KEY}:wait`).zcard(`${QUEUE_KEY}:prioritized`);
  const [first, later, active, delayed] = await replies<number[]>(
    pipeline.llen(`${QUEUE_KEY}:active`).zcard(`${QUEUE_KEY}:delayed`),
  );
  return { waiting: first + later, active, delayed };
}

const COPY_BACKLOG = script(`
  local ids = redis.call('ZRANGE', ARGV[1] .. ':prioritized', 0, -1)
  redis.call('DEL', ARGV[2])
  for _, part in ipairs({ ids, redis.call('LRANGE', ARGV[1] .. ':wait', 0, -1), redis.call('LRANGE', ARGV[1] .. ':active', 0, -1) }) do
    for first = 1, #part, 1000 do redis.call('RPUSH', ARGV[2], unpack(part, first, math.min(first + 999, #part))) end
  end
  redis.call('EXPIRE', ARGV[2], 120)`);

/** An autoscaler reads one key of a fixed name. The queue has three, and their names change with the engine. */
export async function copyBacklog(redis: Redis): Promise<void> {
  await COPY_BACKLOG(redis, QUEUE_KEY, KEYS.backlog);
}
