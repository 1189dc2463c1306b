import type { Queue } from 'bullmq';
import { FORMAT } from '../cluster/keys.js';
import type { Lease, Review } from '../cluster/lease.js';
import { DAMAGED, type StudyStore } from '../cluster/study-store.js';
import * as tickets from '../cluster/tickets.js';
import { Batching, type BatchPlan } from './batching.js';
import { Pace } from './pace.js';

export interface Dispatch extends tickets.RetryPolicy {
  /** The most seconds that a scenario may run whole on one thread; 0 splits every scenario into shards. */
  readonly splitAfter: number;
}

export interface RunParts extends Dispatch {
  readonly store: StudyStore;
  readonly queue: Queue<tickets.BatchTicket>;
}

/** Batches queued in one step. Workers start on the first while the rest are being made. */
const QUEUED_AT_ONCE = 200;

export function addressOf(points: readonly number[], index: number): tickets.ScenarioAddress {
  let first = index;
  while (points[first - 1] === points[index]) first--;
  return [index, points[index], index - first];
}

/**
 * Keeps one study's scenarios in the queue for as long as its lease is held. Workers price them, store their results
 * and end the study; nothing here plans, merges or reads a result.
 */
export class StudyRun {
  private readonly batching: Batching;
  private readonly pace: Pace;

  private constructor(
    readonly lease: Lease,
    private readonly parts: RunParts,
    /** Each scenario's sweep point. */
    private readonly points: readonly number[],
    /** The scenarios with neither job nor result, the next to go last. */
    private readonly unqueued: number[],
  ) {
    this.batching = new Batching(parts.splitAfter);
    this.pace = new Pace(points.length);
  }

  /** Takes up where any earlier driver left off. A study that is damaged is stopped, and gives nothing. */
  static async start(lease: Lease, parts: RunParts): Promise<StudyRun | undefined> {
    const [{ store }, { study }] = [parts, lease];
    // Jobs are read before results, so a job that has just ended shows its results.
    const [outline, jobs, ended] = await Promise.all([store.outline(study), store.jobs(study), store.ended(study)]);
    if (!outline) return void (await store.stop(study, DAMAGED));
    const out = new Set(jobs.flatMap(([, indices]) => indices));
    const unqueued = [...outline.points.keys()].filter((index) => !ended.has(index) && !out.has(index));
    return new StudyRun(lease, parts, outline.points, unqueued.reverse());
  }

  /** Renews the lease and tops the queue up. Gives false once the study has stopped running or been taken over. */
  async tend(threads: number): Promise<boolean> {
    const review = await this.lease.review(threads, this.pace.secondsLeft);
    if (!review) return false;
    for (const index of review.givenBack.toSorted((a, b) => b - a)) this.unqueued.push(index);
    this.batching.observe(review);
    this.pace.observe(review, threads, performance.now() / 1000);
    if (this.unqueued.length + review.out.batches + review.out.leads === 0) return (await this.lease.finish(), false);

    const plans = this.batching.plan(this.unqueued.length, threads, review.out);
    for (let first = 0; first < plans.length; first += QUEUED_AT_ONCE) {
      if (!(await this.enqueue(plans.slice(first, first + QUEUED_AT_ONCE), review))) return false;
    }
    return true;
  }

  /** Batches are noted down first, so if they then fail to be queued, the next review gives their scenarios back. */
  private async enqueue(plans: readonly BatchPlan[], { priority, threadSeconds }: Review): Promise<boolean> {
    const [{ study }, { attempts, backoffSeconds }] = [this.lease, this.parts];
    let left = this.unqueued.length;
    const jobs = plans.map(({ size, ...limits }) => {
      const indices = this.unqueued.slice(left - size, left).reverse();
      left -= size;
      const scenarios = indices.map((index) => addressOf(this.points, index));
      const data = { format: FORMAT, study, scenarios, ...limits, attempts, backoffSeconds };
      const place = { jobId: tickets.batchId(data), priority: tickets.jobPriority(priority, threadSeconds) };
      return { name: tickets.BATCH_JOB, data, opts: { ...tickets.REMOVE_WHEN_ENDED, ...place }, indices };
    });
    const notes = jobs.map(({ opts, indices }) => [opts.jobId, indices] as const);
    if (!(await this.lease.open(notes, left))) return false;
    this.unqueued.length = left;
    await this.parts.queue.addBulk(jobs);
    return true;
  }
}
