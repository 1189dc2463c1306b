// The two queues. One holds what takes a thread: batches of whole scenarios, and the shards of large ones. The other
// holds the large scenarios themselves, which mostly wait, and so must not stand in their own shards' way.
import { Queue } from 'bullmq';
import { ENGINE } from '#generated/version.js';
import { KEYS, PREFIX } from './keys.js';
import { replies, script, type Redis } from './redis.js';
import type { ShardTicket } from './tickets.js';

/** Each engine version has its own queues, so a worker never sees another version's work. */
const QUEUE_KEYS = { shards: KEYS.shardQueue(ENGINE), leads: KEYS.leadQueue(ENGINE) } as const;

export type QueueKind = keyof typeof QUEUE_KEYS;

export const queueName = (kind: QueueKind): string => QUEUE_KEYS[kind].slice(PREFIX.length + 1);

export function openQueue<Ticket>(redis: Redis, kind: QueueKind, warn: (error: unknown) => void): Queue<Ticket> {
  const options = { connection: redis, prefix: PREFIX, skipVersionCheck: true, skipWaitingForReady: true };
  return new Queue<Ticket>(queueName(kind), { ...options, streams: { events: { maxLen: 100 } } }).on('error', warn);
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
  return (await READ_JOBS(redis, QUEUE_KEYS.shards, ids)).map(([data, finishedOn, worker, attempts, error, lock]) => {
    if (!data) return undefined;
    const ticket: Partial<ShardTicket> = finishedOn ? JSON.parse(data) : {};
    return {
      state: finishedOn ? 'failed' : lock ? 'running' : 'waiting',
      worker: ticket.ranAloneOn?.at(-1) ?? worker ?? '',
      attempts: Number(attempts),
      error: error ?? '',
      refused: ticket.refused ?? false,
    };
  });
}

/** A large scenario counts only until a worker leads it; from then on its shards stand for it. */
export async function countJobs(redis: Redis): Promise<Record<'waiting' | 'active' | 'delayed', number>> {
  const { shards, leads } = QUEUE_KEYS;
  const pipeline = redis.pipeline().llen(`${shards}:active`).zcard(`${shards}:delayed`);
  for (const queue of [shards, leads]) pipeline.llen(`${queue}:wait`).zcard(`${queue}:prioritized`);
  const [active, delayed, ...waiting] = await replies<number[]>(pipeline);
  return { waiting: waiting.reduce((sum, count) => sum + count), active, delayed };
}
