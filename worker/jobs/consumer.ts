import { DelayedError, WaitingError, Worker, type Job } from 'bullmq';
import { FORMAT, PREFIX } from '../../cluster/keys.js';
import { queueName, type QueueKind } from '../../cluster/queue.js';
import type { Redis } from '../../cluster/redis.js';
import type { Ticket } from '../../cluster/tickets.js';
import { pause } from '../../cluster/timing.js';

/** Milliseconds between tries at something that Redis has refused, or at a job that must wait. */
const RETRY_PAUSE = 500;

/** BullMQ pauses only after a connection's error. After any other, such as a full Redis's, it asks again at once. */
class PatientWorker<Data> extends Worker<Data> {
  protected override async moveToActive(token: string, name?: string): Promise<Job<Data>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await pause(RETRY_PAUSE);
      throw error;
    }
  }
}

export interface Consumption {
  readonly redis: Redis;
  readonly name: string;
  readonly concurrency: number;
  /** In milliseconds. A dead worker's job is back in the queue after one lease and at most two checks: 5/3 of it. */
  readonly lease: number;
}

export function consume<Data extends Ticket>(
  kind: QueueKind,
  { redis, name, concurrency, lease }: Consumption,
  process: (job: Job<Data>) => Promise<void>,
): Worker<Data> {
  // A later release with the same engine shares this queue, and its own workers will take what it writes.
  const processKnown = (job: Job<Data>): Promise<void> => (job.data.format > FORMAT ? postpone(job) : process(job));
  return new PatientWorker<Data>(queueName(kind), processKnown, {
    connection: redis,
    prefix: PREFIX,
    name,
    concurrency,
    lockDuration: lease,
    stalledInterval: Math.ceil(lease / 3),
    // BullMQ would blame every job of a worker that died; deaths are judged in quarantine.ts.
    maxStalledCount: 1e9,
    runRetryDelay: RETRY_PAUSE,
    skipVersionCheck: true,
  });
}

/** Puts a job back at the front of the queue, at no cost in attempts. */
export async function giveBack(job: Job): Promise<never> {
  await job.moveToWait(job.token);
  throw new WaitingError();
}

/** Puts a job behind the others of its priority, after a pause, at no cost in attempts. */
export async function postpone(job: Job): Promise<never> {
  await job.moveToDelayed(Date.now() + RETRY_PAUSE, job.token);
  throw new DelayedError();
}
