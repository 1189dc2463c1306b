// Turns requests for shards into jobs, and stored results into answers. It remembers nothing that Redis cannot tell
// it again: whenever it looks at a shard, it does whatever is still to be done for it.
import type { Queue } from 'bullmq';
import { openQueue, readJobs, type JobState } from '../../cluster/queue.js';
import { sendTogether } from '../../cluster/redis.js';
import type { ShardTicket } from '../../cluster/tickets.js';
import { Loop, pause } from '../../cluster/timing.js';
import { PricingError } from '../../shared/errors.js';
import type { Shard } from '../../shared/shards/shard.js';
import type { WorkerParts } from '../jobs/parts.js';
import { isWorthKeeping } from './holdings.js';
import { jobFor, RecalledError, ShardError, type Order } from './order.js';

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
  private readonly queue: Queue<ShardTicket>;
  private readonly entries = new Map<string, Entry>();
  private readonly unheld = new Set<Claim>();
  private readonly due = new Set<string>();
  private readonly loop: Loop;
  private reconciledAt = 0;

  constructor(private readonly parts: Pick<WorkerParts, 'name' | 'redis' | 'shards' | 'room' | 'counts' | 'warn'>) {
    this.queue = openQueue(parts.redis, 'shards', parts.warn);
    this.loop = new Loop(RECONCILE_EVERY / 4, () => this.work(), parts.warn);
    parts.room.onShortage = () => {
      for (const entry of this.entries.values())
        for (const claim of entry.claims) this.withdraw(entry, claim, new RecalledError());
    };
  }

  /** A shard's result. Trouble with Redis only delays it, unless Redis is full. */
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

  close(): void {
    this.loop.stop();
  }

  private withdraw(entry: Entry, claim: Claim, reason: unknown): void {
    claim.reject(reason);
    this.unheld.delete(claim);
    entry.claims.delete(claim);
    if (entry.claims.size > 0 || !this.forget(entry)) return;
    // If another leader wants the job too, it will queue it again.
    if (entry.queued) this.queue.remove(entry.shard.id).catch(this.parts.warn);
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
    await this.advance(entries).catch((error) => {
      this.parts.warn(error);
      return pause(RECONCILE_EVERY / 4);
    });
  }

  private async advance(entries: readonly Entry[]): Promise<void> {
    const { redis, shards, warn } = this.parts;
    const unheld = entries.flatMap(({ claims }) => [...claims].filter((claim) => this.unheld.has(claim)));
    const ids = entries.map(({ shard }) => shard.id);
    sendTogether(redis);
    // Redis answers in this order. Jobs are read before results, so a job that has just finished shows its result.
    const [, jobs, results] = await Promise.all([shards.hold(unheld), readJobs(redis, ids), shards.results(ids)]);
    for (const claim of unheld) this.unheld.delete(claim);
    // A result that came with its scenario has no request beside it, and `replay` needs one.
    const found = entries.filter(({ queued, shard }, i) => results[i] && !queued && isWorthKeeping(shard));
    if (found.length > 0) shards.supply(found.map(({ shard }) => shard)).catch(warn);

    const jobless: Entry[] = [];
    const spent: string[] = [];
    entries.forEach((entry, i) => {
      const [job, result] = [jobs[i], results[i]];
      if (result) return this.succeed(entry, result);
      if (job?.state === 'failed') spent.push(entry.shard.id);
      // A failure from before this shard was asked for is not this request's. One that a dead leader left is:
      // queued afresh, a shard that kills workers would kill as many again.
      const wasAskedFor = entry.queued || [...entry.claims].some(({ isResumed }) => isResumed);
      if (job?.state === 'failed' && wasAskedFor) this.fail(entry, job);
      else if (job && job.state !== 'failed') entry.queued = true;
      else if (entry.claims.size > 0) jobless.push(entry);
    });
    // BullMQ ignores a new job whose id is taken, even by one that failed.
    await Promise.all(spent.map((id) => this.queue.remove(id)));
    if (jobless.length > 0) await this.enqueue(jobless);
  }

  private async enqueue(entries: readonly Entry[]): Promise<void> {
    const { redis, shards, counts, name } = this.parts;
    const lost = entries.filter(({ queued }) => queued);
    await shards.hold(lost.flatMap(({ claims }) => [...claims]));
    sendTogether(redis);
    await shards.supply(entries.map(({ shard }) => shard));
    await this.queue.addBulk(entries.flatMap(({ claims: [claim] }) => (claim ? [jobFor(claim, name)] : [])));
    if (lost.length > 0) counts.add('requeued', lost.length);
    for (const entry of entries) entry.queued = true;
  }

  private succeed(entry: Entry, result: Uint8Array): void {
    // One claim had it computed, at most; the others share.
    let isFirst = entry.queued;
    for (const claim of this.settle(entry)) {
      this.parts.counts.add(`shards ${entry.shard.kind} ${isFirst ? 'done' : 'cached'}`);
      isFirst = false;
      claim.resolve(result);
    }
  }

  private fail(entry: Entry, job: JobState): void {
    const { id, kind } = entry.shard;
    this.parts.counts.add(`shards ${kind} failed`);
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
