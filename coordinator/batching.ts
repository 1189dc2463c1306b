// How many scenarios go into a batch, and how many batches into the queue. None of it can change a result.
import type { Review } from '../cluster/lease.js';
import { BATCH_SECONDS, windowFor } from '../cluster/tickets.js';

/** The seconds of work that are kept out for each thread. They must outlast a coordinator's round and a running batch. */
const HORIZON_SECONDS = 3;

/** A scenario's seconds until one has ended. A wrong guess costs little, since a batch stops when its time is up. */
const FIRST_GUESS_SECONDS = 0.1;

const LARGEST_BATCH = 1000;

/** Where threads would otherwise idle, a scenario is split after this. Below it, splitting costs more than it saves. */
const EAGER_SPLIT_SECONDS = 0.5;

export interface BatchPlan {
  readonly size: number;
  readonly splitAfter: number;
}

/** Sizes one study's batches by what its scenarios have lately taken. */
export class Batching {
  private scenarioSeconds = FIRST_GUESS_SECONDS;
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
    this.seen = hasNews ? { ended, threadSeconds } : seen;
    if (lately.batches > 0) this.isSplitting = this.splitAfter === 0 || 2 * lately.split > lately.batches;
  }

  /** The batches to add to what is `out`, with so many scenarios yet to be queued. */
  plan(unqueued: number, threads: number, out: Review['out']): BatchPlan[] {
    const plans: BatchPlan[] = [];
    let [jobs, scenarios] = [out.batches + out.leads, out.batched + out.leads];
    const isShort = (): boolean => !this.isSplitting && scenarios * this.scenarioSeconds < HORIZON_SECONDS * threads;
    while (unqueued > 0 && (jobs < windowFor(threads) || isShort())) {
      const size = this.sizeFor(unqueued, Math.max(threads, 1));
      [unqueued, jobs, scenarios] = [unqueued - size, jobs + 1, scenarios + size];
      // Splitting gains nothing while there are other scenarios for all threads, unless it is bound to come anyway.
      const isEager = unqueued < Math.max(threads, 1) || this.scenarioSeconds > this.splitAfter;
      plans.push({ size, splitAfter: isEager ? Math.min(EAGER_SPLIT_SECONDS, this.splitAfter) : this.splitAfter });
    }
    return plans;
  }

  /** Batches shrink towards a study's end, so that threads finish together (guided self-scheduling). */
  private sizeFor(unqueued: number, threads: number): number {
    if (this.isSplitting) return 1;
    const full = Math.round(BATCH_SECONDS / this.scenarioSeconds);
    return Math.max(1, Math.min(full, Math.ceil(unqueued / threads / 2), LARGEST_BATCH));
  }
}
