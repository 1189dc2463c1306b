import { LRUCache } from 'lru-cache';
import type { Logger } from '../cluster/log.js';
import { isFull } from '../cluster/redis-memory.js';
import { explainRedis, sendTogether, type Redis } from '../cluster/redis.js';
import { readRoster } from '../cluster/roster.js';
import { checkPriority, ClusterError, hasEnded, type ShardStatus, type StudyStatus } from '../cluster/status.js';
import { DAMAGED, StudyStore, type Outline, type StudyRecord } from '../cluster/study-store.js';
import { Bell } from '../cluster/timing.js';
import type { ScenarioResult } from '../shared/pricing/result.js';
import type { Document } from '../shared/study/sweep.js';
import type { Source } from './intake-thread.js';
import type { Intake } from './intake.js';
import { statusOf, type Conditions } from './notice.js';
import { resultsByPoint } from './results.js';
import { listShards, readShard } from './shards.js';

/** Milliseconds between a watcher's updates: at first, and then as often as a round brings news. */
const WATCH_EVERY = { first: 1000, later: 2000 };

/** All that users can ask of a coordinator, over gRPC, over HTTP or on the dashboard. It works from Redis alone. */
export class Studies {
  private readonly store: StudyStore;
  /** An id is a hash of its study, so these never go stale. */
  private readonly outlines = new LRUCache<string, Outline>({ max: 4, ttl: 60_000, ttlAutopurge: true });
  private readonly watchers = new Map<Bell, string>();

  constructor(
    private readonly redis: Redis,
    private readonly intake: Intake,
    private readonly log: Logger,
  ) {
    this.store = new StudyStore(redis);
  }

  async submit(source: Source, priority?: number): Promise<string> {
    if (priority !== undefined) checkPriority(priority);
    const submission = await this.intake.check(source);
    await this.store.submit(submission, priority);
    this.log.info({ study: submission.id, scenarios: submission.total }, 'study stored');
    return submission.id;
  }

  async status(id: string): Promise<StudyStatus> {
    sendTogether(this.redis);
    return statusOf(...(await Promise.all([this.record(id), this.conditions()])));
  }

  /** Gives the status now, and again until the study has ended or `signal` aborts. A change of state is told at once. */
  async *watch(id: string, signal: AbortSignal): AsyncGenerator<StudyStatus> {
    const bell = new Bell();
    this.watchers.set(bell, id);
    signal.addEventListener('abort', () => bell.ring());
    try {
      for (let pause = WATCH_EVERY.first; ; pause = WATCH_EVERY.later) {
        const status = await this.status(id);
        yield status;
        if (hasEnded(status.state) || signal.aborted) return;
        await bell.wait(pause);
      }
    } finally {
      this.watchers.delete(bell);
    }
  }

  /** Tells a study's watchers to look now. */
  changed(id: string): void {
    for (const [bell, watched] of this.watchers) if (watched === id) bell.ring();
  }

  /** Newest first. */
  async list(first: number, count: number): Promise<StudyStatus[]> {
    const [records, conditions] = await Promise.all([
      this.store.records(await this.store.newest(first, count)),
      this.conditions(),
    ]);
    return records.map((record) => statusOf(record, conditions));
  }

  async conditions(): Promise<Conditions> {
    const [workers, full] = await Promise.all([readRoster(this.redis), isFull(this.redis)]);
    return { workers, isFull: full };
  }

  async source(id: string): Promise<Document> {
    await this.record(id);
    return (await this.store.source(id)) ?? damaged(id);
  }

  async *results(id: string, first = 0): AsyncGenerator<ScenarioResult[]> {
    const record = await this.record(id);
    const outline = this.outlines.get(id) ?? (await this.store.outline(id)) ?? damaged(id);
    this.outlines.set(id, outline);
    yield* resultsByPoint(this.store, record, outline, first);
  }

  async *shards(id: string, failedOnly: boolean): AsyncGenerator<ShardStatus> {
    await this.record(id);
    yield* listShards(this.redis, id, failedOnly);
  }

  shard(id: string): ReturnType<typeof readShard> {
    return readShard(this.redis, id);
  }

  async rerun(id: string): Promise<StudyStatus> {
    await this.store.mend(await this.record(id));
    await this.store.rerun(id);
    this.log.info({ study: id }, 'study rerun');
    return this.status(id);
  }

  async pause(id: string): Promise<StudyStatus> {
    refuseIfEnded(await this.record(id), 'paused');
    await this.store.pause(id);
    this.log.info({ study: id }, 'study paused');
    return this.status(id);
  }

  /** One that has since run to its end is no fault, so that the call is safe to repeat. */
  async resume(id: string): Promise<StudyStatus> {
    const record = await this.record(id);
    if (record.state === 'cancelled') refuseIfEnded(record, 'resumed');
    await this.store.resume(id);
    this.log.info({ study: id }, 'study resumed');
    return this.status(id);
  }

  async cancel(id: string): Promise<StudyStatus> {
    await this.record(id);
    await this.store.cancel(id);
    this.log.info({ study: id }, 'study cancelled');
    return this.status(id);
  }

  async delete(id: string): Promise<void> {
    await this.record(id);
    await this.store.delete(id);
    this.log.info({ study: id }, 'study deleted');
  }

  /** What a user is told of a failure of any of these. */
  explain(error: unknown): ClusterError {
    const explained = explainRedis(error, this.redis);
    if (explained.code === 'internal') this.log.error({ error: explained.message }, 'a request failed');
    return explained;
  }

  private async record(id: string): Promise<StudyRecord> {
    const [record] = /^[0-9a-f]{16}$/.test(id) ? await this.store.records([id]) : [];
    if (record) return record;
    throw new ClusterError(
      'not-found',
      `there is no study ${JSON.stringify(id.slice(0, 64))}; \`snellgrid list\` shows those that are stored`,
    );
  }
}

function refuseIfEnded({ id, state }: StudyRecord, action: string): void {
  if (!hasEnded(state)) return;
  const mend = state === 'done' ? '' : `; \`snellgrid rerun ${id}\` runs what is left of it`;
  throw new ClusterError('refused', `study ${id} cannot be ${action}, since its state is ${state}${mend}`);
}

function damaged(id: string): never {
  throw new ClusterError('refused', `study ${id}: ${DAMAGED}`);
}
