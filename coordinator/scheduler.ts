import { ENGINE } from '#generated/version.js';
import { Lease } from '../cluster/lease.js';
import { warner, type Logger } from '../cluster/log.js';
import { openQueue } from '../cluster/queue.js';
import { sendTogether, type Redis } from '../cluster/redis.js';
import { StudyStore } from '../cluster/study-store.js';
import { Loop, pause } from '../cluster/timing.js';
import { StudyRun, type Dispatch, type RunParts } from './study-run.js';
import { survey, type RunningStudy } from './survey.js';

export interface Schedule extends Dispatch {
  readonly leaseSeconds: number;
  /** How long a study is kept after it ends. */
  readonly retentionDays: number;
  /** How long another engine's coordinators must have been gone before its studies are carried on under this one. */
  readonly adoptAfterSeconds: number;
}

/** Studies that one coordinator drives at once. Others wait their turn, unless they have a higher priority. */
export const MOST_STUDIES = 64;

/** Milliseconds between rounds when nothing hurries them, and the least when much does. */
const ROUND = { longest: 2000, shortest: 20 };

/** The least milliseconds between copies of the queues for autoscalers. */
const BACKLOG_EVERY = 1500;

const DAY = 86_400_000;

/** Finds the running studies that no coordinator drives, and drives them. It also deletes those that have expired. */
export class Scheduler {
  private readonly runs = new Map<string, StudyRun>();
  private readonly parts: RunParts;
  private readonly loops: Loop[];
  private readonly warn: (error: unknown) => void;
  private threads = 0;
  private began = -Infinity;
  private copiedAt = -Infinity;
  private stopped = false;

  constructor(
    private readonly redis: Redis,
    private readonly schedule: Schedule,
    private readonly log: Logger,
  ) {
    const { leaseSeconds, retentionDays, attempts, backoffSeconds, splitAfter } = schedule;
    this.warn = warner(log, 'studies could not be tended');
    const [store, queue] = [new StudyStore(redis), openQueue<never>(redis, 'shards', this.warn)];
    this.parts = { store, queue, attempts, backoffSeconds, splitAfter };
    const retention = Math.ceil(retentionDays * DAY);
    this.loops = [
      new Loop(Math.min(ROUND.longest, (1000 * leaseSeconds) / 3), () => this.round(), this.warn),
      new Loop(Math.min(60_000, retention), () => this.expire(retention), this.warn),
    ];
  }

  /** Looks at the studies without waiting for the next round. */
  hurry(): void {
    this.loops[0].hurry();
  }

  drives(study: string): boolean {
    return this.runs.has(study);
  }

  /** Stops driving, and gives the leases up. Jobs stay in the queue, for whoever takes the studies over. */
  async stop(): Promise<void> {
    this.stopped = true;
    for (const loop of this.loops) loop.stop();
    await Promise.all([...this.runs.values()].map(({ lease }) => lease.yield()));
  }

  private async round(): Promise<void> {
    const early = this.began + ROUND.shortest - performance.now();
    if (early > 0) await pause(early);
    if (this.stopped) return;
    this.began = performance.now();
    const copiesBacklog = this.began - this.copiedAt >= BACKLOG_EVERY;
    if (copiesBacklog) this.copiedAt = this.began;

    sendTogether(this.redis);
    const tending = Promise.all([...this.runs.values()].map((run) => this.tend(run)));
    const [{ threads, studies }] = await Promise.all([survey(this.redis, copiesBacklog), tending]);
    if (threads > this.threads && this.runs.size > 0) this.hurry();
    this.threads = threads;
    await this.takeUp(studies.filter(({ engine }) => engine === ENGINE));
    await this.adopt(studies.filter(({ engine }) => engine !== ENGINE));
  }

  /** Trouble with Redis leaves the study to the next round. */
  private async tend(run: StudyRun): Promise<void> {
    if (await run.tend(this.threads).catch((error) => (this.warn(error), true))) return;
    const { study } = run.lease;
    this.runs.delete(study);
    const [record] = await this.parts.store.records([study]).catch(() => []);
    const hasEnded = record?.state === 'done' || record?.state === 'failed';
    this.log.info({ study, error: record?.error }, hasEnded ? 'study ended' : 'study let go');
    if (record?.state === 'running') this.hurry();
  }

  private async takeUp(studies: readonly RunningStudy[]): Promise<void> {
    let ahead = 0;
    // The sort is stable, so among equals the oldest comes first.
    for (const { id, undriven } of studies.toSorted((a, b) => b.priority - a.priority)) {
      if (ahead >= MOST_STUDIES || this.stopped) return;
      if (!this.runs.has(id) && undriven >= 0) await this.drive(id);
      if (this.runs.has(id)) ahead++;
    }
  }

  private async drive(study: string): Promise<void> {
    const lease = new Lease(this.redis, study, Math.ceil(1000 * this.schedule.leaseSeconds));
    const run = (await lease.claim()) && (await StudyRun.start(lease, this.parts));
    if (!run) return;
    if (this.stopped) return lease.yield();
    this.runs.set(study, run);
    this.log.info({ study }, 'study taken up');
    await this.tend(run);
  }

  /** An engine's coordinators are taken to be gone once none of its running studies has been driven for a while. */
  private async adopt(studies: readonly RunningStudy[]): Promise<void> {
    const patience = 1000 * this.schedule.adoptAfterSeconds;
    const present = new Set(studies.filter(({ undriven }) => undriven < patience).map(({ engine }) => engine));
    for (const { id: study, engine } of studies) {
      if (present.has(engine) || !(await this.parts.store.adopt(study))) continue;
      this.log.info({ study, from: engine }, 'study carried on under this engine');
    }
  }

  private async expire(retention: number): Promise<void> {
    for (const study of await this.parts.store.expire(retention)) this.log.info({ study }, 'study expired');
  }
}
