import type { Counter, Gauge } from 'prom-client';
import { ENGINE } from '#generated/version.js';
import { KINDS, Metrics } from '../cluster/metrics.js';
import { countJobs } from '../cluster/queue.js';
import { readMemory, type Redis } from '../cluster/redis.js';
import { readRoster } from '../cluster/roster.js';
import { StudyStore } from '../cluster/study-store.js';

export class CoordinatorMetrics extends Metrics {
  readonly shards: Counter = this.counter(
    'shards_total',
    'Shards that methods asked for; a cached one was already stored or under way.',
    {
      kind: KINDS,
      outcome: ['done', 'cached', 'failed'],
    },
  );
  readonly scenarios: Counter = this.counter('scenarios_total', 'Scenarios that ended.', {
    outcome: ['done', 'failed'],
  });
  readonly requeued: Counter = this.counter(
    'shards_requeued_total',
    'Shards queued again because a job, input or result was missing or damaged.',
  );
  private readonly redisUp = this.gauge('redis_up', 'Whether Redis answered this scrape.');
  /** These describe the whole cluster, so every coordinator gives the same values. */
  private readonly cluster = {
    queue: this.gauge('queue_jobs', "Jobs in this engine's queue.", ['state']),
    studies: this.gauge('studies', 'Stored studies.', ['state']),
    workers: this.gauge('workers', "Connected workers, by whether their engine is this coordinator's.", ['engine']),
    threads: this.gauge('cluster_threads', "Threads of this engine's workers.", ['state']),
    memory: this.gauge('redis_memory_bytes', "Redis's memory; a limit of 0 is none.", ['measure']),
  } satisfies Record<string, Gauge>;

  constructor() {
    super('coordinator');
  }

  /** Reads the cluster's state afresh. While Redis is down, what it would tell is left out rather than left stale. */
  async scrape(redis: Redis): Promise<string> {
    const state = await Promise.all([
      countJobs(redis),
      new StudyStore(redis).countByState(),
      readRoster(redis),
      readMemory(redis),
    ]).catch(() => undefined);
    this.redisUp.set(state ? 1 : 0);
    for (const gauge of Object.values(this.cluster)) gauge.reset();
    if (state) {
      const [jobs, counts, roster, { used, limit }] = state;
      const { queue, studies, workers, threads, memory } = this.cluster;
      for (const [state, count] of Object.entries(jobs)) queue.set({ state }, count);
      for (const [state, count] of counts) studies.set({ state }, count);
      const ours = roster.filter(({ engine }) => engine === ENGINE);
      workers.set({ engine: 'same' }, ours.length);
      workers.set({ engine: 'other' }, roster.length - ours.length);
      threads.set(
        { state: 'busy' },
        ours.reduce((sum, { busy }) => sum + busy, 0),
      );
      threads.set(
        { state: 'idle' },
        ours.reduce((sum, worker) => sum + worker.threads - worker.busy, 0),
      );
      memory.set({ measure: 'used' }, used);
      memory.set({ measure: 'limit' }, limit);
    }
    return this.registry.metrics();
  }
}
