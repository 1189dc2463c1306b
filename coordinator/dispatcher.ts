// Turns requests for shards into jobs, and stored results into answers. It remembers nothing that Redis cannot tell
// it again: whenever it looks at a shard, it does whatever is still to be done for it.
import type { JobsOptions, Queue } from 'bullmq';
import { warner, type Logger } from '../cluster/log.js';
import { openQueue, readJobs, type JobState, type Ticket } from '../cluster/queue.js';
import { sendTogether, type Redis } from '../cluster/redis.js';
import { ShardStore, type Holder } from '../cluster/shard-store.js';
import { Loop, pause } from '../cluster/timing.js';
import { PricingError } from '../shared/errors.js';
import type { Shard } from '../shared/shards/shard.js';
import type { CoordinatorMetrics } from './metrics.js';

export interface RetryPolicy {
  /** Tries at a shard that meets passing errors. */
  readonly attempts: number;
  /** The pause before the second try; it doubles each time. */
  readonly backoffSeconds: number;
}

/** A shard that has failed for good, for a reason other than a `PricingError`. */
export class ShardError extends Error {
  override readonly name = 'ShardError';
}

export interface Order {
  readonly shard: Shard;
  readonly holder: Holder;
  /** From 1; the lowest runs first. */
  readonly priority: number;
  /** Called before the order is rejected with its shard's failure. */
  onFailure(job: JobState): void;
}

interface Claim extends Order {
  resolve(result: Uint8Array): void;
  reject(error: unknown): void;
}

/** A shard that someone is waiting for. */
interface Entry {
  readonly shard: Shard;
  readonly claims: Set<Claim>;
  /** Whether it has been seen to have a job. */
  queued: boolean;
}

/** Milliseconds between looks at every shard, which find whatever a lost message did not tell. */
const RECONCILE_EVERY = 1000;
const BATCH = 256;
/** With so many shards out, the queue is long enough for a short wait, which makes for fewer and fuller batches. */
const GATHERING = { from: 64, milliseconds: 8 };

export class Dispatcher {
  private readonly store: ShardStore;
  private readonly queue: Queue<Ticket>;
  private readonly jobOptions: JobsOptions;
  private readonly entries = new Map<string, Entry>();
  private readonly unheld = new Set<Claim>();
  private readonly due = new Set<string>();
  private readonly loop: Loop;
  private readonly warn: (error: unknown) => void;
  private reconciledAt = 0;
  private closed = false;

  constructor(
    private readonly redis: Redis,
    { attempts, backoffSeconds }: RetryPolicy,
    private readonly metrics: CoordinatorMetrics,
    log: Logger,
  ) {
    this.warn = warner(log, 'shards could not be queued; trying again');
    this.store = new ShardStore(redis);
    this.queue = openQueue(redis, this.warn);
    const backoff = { type: 'exponential', delay: 1000 * backoffSeconds, jitter: 0.25 };
    this.jobOptions = { attempts, backoff, removeOnComplete: true, removeOnFail: 1000, stackTraceLimit: 0 };
    this.loop = new Loop(RECONCILE_EVERY / 4, () => this.work(), this.warn);
  }

  /** A shard's result. Trouble with Redis only delays it. */
  async run(order: Order, signal: AbortSignal): Promise<Uint8Array> {
    signal.throwIfAborted();
    let withdraw = (): void => undefined;
    return new Promise<Uint8Array>((resolve, reject) => {
      const { shard } = order;
      const claim = { ...order, resolve, reject };
      const entry = this.entries.get(shard.id) ?? { shard, claims: new Set(), queued: false };
      this.entries.set(shard.id, entry);
      entry.claims.add(claim);
      this.unheld.add(claim);
      withdraw = () => this.withdraw(entry, claim, signal.reason);
      signal.addEventListener('abort', withdraw);
      this.look(shard.id);
    }).finally(() => signal.removeEventListener('abort', withdraw));
  }

  /** Looks at a shard soon, if anyone here is waiting for it. */
  look(id: string): void {
    if (!this.entries.has(id)) return;
    this.due.add(id);
    this.loop.hurry();
  }

  /** Jobs stay in the queue, for whoever takes the studies over. */
  close(): void {
    this.closed = true;
    this.loop.stop();
  }

  private withdraw(entry: Entry, claim: Claim, reason: unknown): void {
    claim.reject(reason);
    this.unheld.delete(claim);
    entry.claims.delete(claim);
    if (entry.claims.size > 0 || !this.forget(entry) || this.closed) return;
    // If another coordinator wants the job too, it will queue it again.
    if (entry.queued) this.queue.remove(entry.shard.id).catch(this.warn);
  }

  private forget(entry: Entry): boolean {
    return this.entries.get(entry.shard.id) === entry && this.entries.delete(entry.shard.id);
  }

  private async work(): Promise<void> {
    // Lets the shards that a method asks for together travel together.
    await (this.entries.size > GATHERING.from ? pause(GATHERING.milliseconds) : new Promise(setImmediate));
    if (performance.now() - this.reconciledAt >= RECONCILE_EVERY) {
      this.reconciledAt = performance.now();
      for (const id of this.entries.keys()) this.due.add(id);
    }
    const ids = [...this.due].slice(0, BATCH);
    for (const id of ids) this.due.delete(id);
    if (this.due.size > 0) this.loop.hurry();
    const entries = ids.flatMap((id) => this.entries.get(id) ?? []);
    if (entries.length === 0) return;
    await this.advance(entries).catch((error) => (this.warn(error), pause(RECONCILE_EVERY / 4)));
  }

  private async advance(entries: readonly Entry[]): Promise<void> {
    const unheld = entries.flatMap(({ claims }) => [...claims].filter((claim) => this.unheld.has(claim)));
    const ids = entries.map(({ shard }) => shard.id);
    sendTogether(this.redis);
    // Redis answers in this order. Jobs are read before results, so a job that has just finished shows its result.
    const [isHeld, jobs, results] = await Promise.all([
      this.hold(unheld),
      readJobs(this.redis, ids),
      this.store.results(ids),
    ]);
    const jobless: Entry[] = [];
    const spent: string[] = [];
    entries.forEach((entry, i) => {
      const [job, result] = [jobs[i], results[i]];
      if (result) return this.succeed(entry, result);
      if (job?.state === 'failed') spent.push(entry.shard.id);
      // A failure from before this shard was asked for is not this request's.
      if (job?.state === 'failed' && entry.queued) this.fail(entry, job);
      else if (job && job.state !== 'failed') entry.queued = true;
      else if (entry.claims.size > 0) jobless.push(entry);
    });
    // BullMQ ignores a new job whose id is taken, even by one that failed.
    await Promise.all(spent.map((id) => this.queue.remove(id)));
    if (!isHeld) await pause(RECONCILE_EVERY / 4);
    else if (jobless.length > 0) await this.enqueue(jobless);
  }

  /** A full Redis refuses this. Results are read all the same, since finishing scenarios is what makes room. */
  private async hold(claims: readonly Claim[]): Promise<boolean> {
    try {
      await this.store.hold(claims);
      for (const claim of claims) this.unheld.delete(claim);
      return true;
    } catch (error) {
      this.warn(error);
      return false;
    }
  }

  private async enqueue(entries: readonly Entry[]): Promise<void> {
    const lost = entries.filter(({ queued }) => queued);
    await this.store.hold(lost.flatMap(({ claims }) => [...claims]));
    sendTogether(this.redis);
    await this.store.supply(entries.map(({ shard }) => shard));
    const jobs = entries.flatMap(({ shard, claims: [claim] }) => {
      if (!claim) return [];
      const opts = { ...this.jobOptions, jobId: shard.id, priority: claim.priority };
      return [{ name: shard.kind, data: { study: claim.holder.study, size: shard.size }, opts }];
    });
    await this.queue.addBulk(jobs);
    this.metrics.requeued.inc(lost.length);
    for (const entry of entries) entry.queued = true;
  }

  private succeed(entry: Entry, result: Uint8Array): void {
    // One claim had it computed, at most; the others share.
    let isFirst = entry.queued;
    for (const claim of this.settle(entry)) {
      this.metrics.shards.inc({ kind: entry.shard.kind, outcome: isFirst ? 'done' : 'cached' });
      isFirst = false;
      claim.resolve(result);
    }
  }

  private fail(entry: Entry, job: JobState): void {
    const { id, kind } = entry.shard;
    this.metrics.shards.inc({ kind, outcome: 'failed' });
    for (const claim of this.settle(entry)) {
      claim.onFailure(job);
      claim.reject(
        job.refused
          ? new PricingError(job.error)
          : new ShardError(`${kind} shard ${id.slice(0, 12)} failed: ${job.error}`),
      );
    }
  }

  private settle(entry: Entry): Claim[] {
    const claims = [...entry.claims];
    this.forget(entry);
    entry.claims.clear();
    for (const claim of claims) this.unheld.delete(claim);
    return claims;
  }
}
