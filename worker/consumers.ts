// A worker's two queues, and all that their jobs share.
import { setMaxListeners } from 'node:events';
import { Counts } from '../cluster/counts.js';
import { warner } from '../cluster/log.js';
import { openQueue } from '../cluster/queue.js';
import { isOutOfMemory } from '../cluster/redis.js';
import { ScenarioStore } from '../cluster/scenario-store.js';
import { ShardStore } from '../cluster/shard-store.js';
import { StudyStore } from '../cluster/study-store.js';
import type { LeadTicket, ShardTicket, Ticket } from '../cluster/tickets.js';
import { consume } from './jobs/consumer.js';
import type { WorkerParts } from './jobs/parts.js';
import { Processor } from './jobs/processor.js';
import { Sources } from './jobs/sources.js';
import { Leader, mostLeads } from './lead/leader.js';
import { Room } from './lead/room.js';

export interface Consumers {
  readonly counts: Counts;
  /** Takes no more jobs, hands back the scenarios that it leads, and resolves once its threads' jobs have ended. */
  drain(): Promise<unknown>;
  /** Stops the jobs that are running, and puts them back in the queue. */
  abandon(): void;
  close(): void;
}

type Basics = Pick<WorkerParts, 'name' | 'maxDeaths' | 'redis' | 'runner' | 'metrics' | 'log'>;

/** `lease` is in milliseconds. */
export function startConsumers(basics: Basics, lease: number): Consumers {
  const { name, redis, runner, metrics, log } = basics;
  const [draining, abandoning] = [new AbortController(), new AbortController()];
  setMaxListeners(0, draining.signal, abandoning.signal);
  const [note, onFault] = [warner(log, 'Redis refused a command'), warner(log, 'the queue reported a fault')];
  const room = new Room(redis);
  function warn(error: unknown): void {
    note(error);
    if (isOutOfMemory(error)) room.refused().catch(note);
  }
  const parts: WorkerParts = {
    ...basics,
    shards: new ShardStore(redis),
    scenarios: new ScenarioStore(redis),
    sources: new Sources(new StudyStore(redis)),
    leads: openQueue(redis, 'leads', onFault),
    room,
    counts: new Counts(redis),
    draining: draining.signal,
    abandoning: abandoning.signal,
    warn,
  };
  const [processor, leader] = [new Processor(parts), new Leader(parts)];
  const terms = { redis, name, lease };
  const shards = consume<Ticket>('shards', { ...terms, concurrency: runner.threads }, (job) => processor.process(job))
    .on('error', onFault)
    .on('failed', (job) => {
      const { replyTo } = (job?.data ?? {}) as Partial<ShardTicket>;
      if (job?.finishedOn && replyTo) redis.publish(replyTo, job.id as string).catch(warn);
    })
    .on('stalled', (shard) => {
      metrics.stalls.inc();
      log.warn({ shard }, 'shard taken back from a silent worker');
    });
  const leads = consume<LeadTicket>('leads', { ...terms, concurrency: mostLeads(runner.threads) }, (job) =>
    leader.lead(job),
  ).on('error', onFault);

  return {
    counts: parts.counts,
    drain() {
      const closed = Promise.all([shards.close(), leads.close()]);
      draining.abort();
      return closed.then(() => parts.counts.send());
    },
    abandon: () => abandoning.abort(),
    close() {
      processor.close();
      leader.close();
    },
  };
}
