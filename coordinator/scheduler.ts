import { ENGINE } from '#generated/version.js';
import { warner, type Logger } from '../cluster/log.js';
import { copyBacklog } from '../cluster/queue.js';
import type { Redis } from '../cluster/redis.js';
import { readRoster } from '../cluster/roster.js';
import { Lease, StudyStore } from '../cluster/study-store.js';
import { Loop } from '../cluster/timing.js';
import type { Dispatcher } from './dispatcher.js';
import type { CoordinatorMetrics } from './metrics.js';
import { StudyRun, type RunParts } from './study-run.js';

export interface Schedule {
  readonly leaseSeconds: number;
  /** How long a study is kept after it ends. */
  readonly retentionDays: number;
}

/** Studies that one coordinator drives at once. Others wait their turn, oldest first. */
export const MOST_STUDIES = 64;

const DAY = 86_400_000;

/** Finds the running studies that no coordinator drives, and drives them. It also deletes those that have expired. */
export class Scheduler {
  private readonly runs = new Map<string, StudyRun>();
  private readonly parts: RunParts;
  private readonly loops: Loop[];
  private readonly leaseTime: number;
  private threads = 0;
  private stopped = false;

  constructor(
    private readonly redis: Redis,
    { leaseSeconds, retentionDays }: Schedule,
    dispatcher: Dispatcher,
    metrics: CoordinatorMetrics,
    log: Logger,
  ) {
    // A shard for each thread, and another waiting for when it is free.
    this.parts = { store: new StudyStore(redis), dispatcher, metrics, log, windowSize: () => 2 * this.threads + 4 };
    this.leaseTime = Math.ceil(1000 * leaseSeconds);
    const [retention, warn] = [Math.ceil(retentionDays * DAY), warner(log, 'studies could not be tended')];
    this.loops = [
      new Loop(Math.min(500, this.leaseTime / 3), () => this.tend(), warn),
      new Loop(Math.min(60_000, retention), () => this.expire(retention), warn),
      new Loop(2000, () => copyBacklog(redis), warn),
    ];
  }

  /** Looks at the studies without waiting for the next round. */
  hurry(): void {
    this.loops[0].hurry();
  }

  /** Stops driving, and gives the leases up. */
  async stop(): Promise<void> {
    this.stopped = true;
    for (const loop of this.loops) loop.stop();
    const runs = [...this.runs.values()];
    for (const run of runs) run.stop();
    await Promise.all(runs.map(({ lease }) => lease.yield()));
  }

  private async tend(): Promise<void> {
    const renewals = Promise.all([...this.runs.values()].map((run) => run.renew()));
    const [workers, running] = await Promise.all([readRoster(this.redis), this.parts.store.running(), renewals]);
    this.threads = workers.reduce((sum, { engine, threads }) => sum + (engine === ENGINE ? threads : 0), 0);
    for (const id of running) {
      if (this.runs.size >= MOST_STUDIES || this.stopped) return;
      if (!this.runs.has(id)) await this.takeUp(id);
    }
  }

  private async takeUp(id: string): Promise<void> {
    const lease = new Lease(this.redis, id, this.leaseTime);
    if (!(await lease.claim())) return;
    if (this.stopped) return void (await lease.yield());
    const run = new StudyRun(lease, this.parts);
    this.runs.set(id, run);
    void run.drive().then(() => {
      this.runs.delete(id);
      this.hurry();
    });
  }

  private async expire(retention: number): Promise<void> {
    for (const study of await this.parts.store.expire(retention)) this.parts.log.info({ study }, 'study expired');
  }
}
