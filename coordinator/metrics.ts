import type { Counter, Gauge } from 'prom-client';
import { ENGINE } from '#generated/version.js';
import { takeCounts, type Counted } from '../cluster/counts.js';
import { KINDS, Metrics } from '../cluster/metrics.js';
import { countJobs } from '../cluster/queue.js';
import { readMemory } from '../cluster/redis-memory.js';
import type { Redis } from '../cluster/redis.js';
import { readRoster } from '../cluster/roster.js';
import { StudyStore } from '../cluster/study-store.js';

export class CoordinatorMetrics extends Metrics {
  private readonly shards: Counter = this.counter(
    'shards_total',
    'Shards that methods asked for; a cached one was already stored or under way.',
    {
      kind: KINDS,
      outcome: ['done', 'cached', 'failed'],
    },
  );
  private readonly scenarios: Counter = this.counter('scenarios_total', 'Scenarios that ended.', {
    outcome: ['done', 'failed'],
  });
  private readonly requeued: Counter = this.counter(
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
      takeCounts(redis).then((counts) => counts.forEach(([event, count]) => this.count(event, count))),
    ]).catch(() => undefined);
    this.redisUp.set(state ? 1 : 0);
    for (const gauge of Object.values(this.cluster)) gauge.reset();
    if (state) {
      const [jobs, counts, roster, bytes] = state;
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
      for (const [measure, value] of Object.entries(bytes ?? {})) memory.set({ measure }, value);
    }
    return this.registry.metrics();
  }

  private count(event: Counted, count: number): void {
    const [name, ...labels] = event.split(' ');
    if (name === 'shards') this.shards.inc({ kind: labels[0], outcome: labels[1] }, count);
    if (name === 'scenarios') this.scenarios.inc({ outcome: labels[0] }, count);
    if (name === 'requeued') this.requeued.inc(count);
  }
}
