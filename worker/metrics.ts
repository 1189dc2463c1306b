import { Histogram, type Counter, type Gauge } from 'prom-client';
import { KINDS, Metrics } from '../cluster/metrics.js';

const OUTCOMES = ['done', 'retried', 'failed', 'skipped', 'returned'] as const;

/** A shard is `skipped` if no one needs it or an input is missing, and `returned` if the worker stops first or a scenario proves large. */
export type Outcome = (typeof OUTCOMES)[number];

export class WorkerMetrics extends Metrics {
  readonly shards: Counter = this.counter('worker_shards_total', 'Attempts at shards, by how they ended.', {
    kind: KINDS,
    outcome: OUTCOMES,
  });
  readonly retries: Counter = this.counter('shard_retries_total', 'Shards started again after an error.');
  readonly stalls: Counter = this.counter('shard_stalls_total', 'Shards taken back from a worker that went silent.');
  readonly keptHere: Counter = this.counter(
    'shards_kept_total',
    'Shards that ran on their leader, for want of room in Redis.',
  );
  readonly paths: Counter = this.counter('paths_total', 'Paths simulated.');
  readonly linearPrograms: Counter = this.counter('linear_programs_total', 'Linear programs solved.');
  readonly inputs: Counter = this.counter('input_cache_requests_total', "Looks for an input in this worker's memory.", {
    result: ['hit', 'miss'],
  });
  readonly threads: Gauge = this.gauge('worker_threads', 'Compute threads.');
  readonly busy: Gauge = this.gauge('worker_busy_threads', 'Threads that are computing.');
  readonly duration = new Histogram({
    name: 'snellgrid_shard_duration_seconds',
    help: 'Time that a thread spent on a shard.',
    labelNames: ['kind'],
    buckets: [0.01, 0.03, 0.1, 0.3, 1, 2, 5, 15, 60, 300],
    registers: [this.registry],
  });

  constructor() {
    super('worker');
  }
}
