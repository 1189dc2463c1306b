// How many scenarios go into a batch, and how many batches into the queue. None of it can change a result.
import type { Review } from '../cluster/lease.js';
import { windowFor, type BatchTicket } from '../cluster/tickets.js';
import { clamp } from '../shared/numerics/elementary.js';

/**
 * The thread time that a batch is filled to. Longer ones cost Redis less, and keep an urgent study waiting longer; but
 * the more threads there are, the sooner one comes free, so a large cluster's batches grow to keep them few.
 */
const BATCH = { leastSeconds: 1, mostSeconds: 10, aSecond: 200 };

/** A batch is cut short at so many times its planned length. */
const OVERRUN = 1.5;

/** Besides two batches, the seconds of work that are kept out for each thread. They must outlast a coordinator's round. */
const RESERVE_SECONDS = 2;

/** A scenario's seconds until one has ended. Batches are short until then, and stop on time, so a wrong guess costs little. */
const FIRST_GUESS_SECONDS = 0.1;

const LARGEST_BATCH = 1000;

/** Where threads would otherwise idle, a scenario is split after this. Below it, splitting costs more than it saves. */
const EAGER_SPLIT_SECONDS = 0.5;

export interface BatchPlan extends Pick<BatchTicket, 'splitAfter' | 'stopAfter'> {
  readonly size: number;
}

/** Sizes one study's batches by what its scenarios have lately taken. */
export class Batching {
  private scenarioSeconds = FIRST_GUESS_SECONDS;
  private isGuess = true;
  private seen?: Pick<Review, 'ended' | 'threadSeconds'>;
  /** Whether most batches end by handing a scenario back, so that any behind the first would only be queued again. */
  private isSplitting: boolean;

  /** `splitAfter` is the most seconds that a scenario may run whole. */
  constructor(private readonly splitAfter: number) {
    this.isSplitting = splitAfter === 0;
  }

  observe({ ended, threadSeconds, lately }: Review): void {
    const { seen = { ended, threadSeconds } } = this;
    const hasNews = ended > seen.ended && threadSeconds > seen.threadSeconds;
    if (hasNews) this.scenarioSeconds = (threadSeconds - seen.threadSeconds) / (ended - seen.ended);
    this.isGuess &&= !hasNews;
    this.seen = hasNews ? { ended, threadSeconds } : seen;
    if (lately.batches > 0) this.isSplitting = this.splitAfter === 0 || 2 * lately.split > lately.batches;
  }

  /** The batches to add to what is `out`, with so many scenarios yet to be queued. */
  plan(unqueued: number, threads: number, out: Review['out']): BatchPlan[] {
    const plans: BatchPlan[] = [];
    const seconds = clamp(this.isGuess ? 0 : threads / BATCH.aSecond, BATCH.leastSeconds, BATCH.mostSeconds);
    let [jobs, scenarios] = [out.batches + out.leads, out.batched + out.leads];
    const isShort = (): boolean =>
      !this.isSplitting && scenarios * this.scenarioSeconds < (2 * seconds + RESERVE_SECONDS) * threads;
    while (unqueued > 0 && (jobs < windowFor(threads) || isShort())) {
      const size = this.sizeFor(seconds, unqueued, Math.max(threads, 1));
      [unqueued, jobs, scenarios] = [unqueued - size, jobs + 1, scenarios + size];
      // Splitting gains nothing while there are other scenarios for all threads, unless it is bound to come anyway.
      const isEager = unqueued < Math.max(threads, 1) || this.scenarioSeconds > this.splitAfter;
      const splitAfter = isEager ? Math.min(EAGER_SPLIT_SECONDS, this.splitAfter) : this.splitAfter;
      plans.push({ size, splitAfter, stopAfter: OVERRUN * seconds });
    }
    return plans;
  }

  /** Batches shrink towards a study's end, so that threads finish together (guided self-scheduling). */
  private sizeFor(seconds: number, unqueued: number, threads: number): number {
    if (this.isSplitting) return 1;
    const full = Math.round(seconds / this.scenarioSeconds);
    return Math.max(1, Math.min(full, Math.ceil(unqueued / threads / 2), LARGEST_BATCH));
  }
}
