// Starting threads takes as long as pricing a small study, so the command begins such a study on its own thread.
// Where a shard runs never changes its result.
import { setImmediate } from 'node:timers/promises';
import type { Shard } from '../shared/shards/shard.js';
import { isDocument } from '../shared/study/document.js';
import type { ThreadPool } from '../worker/thread-pool.js';
import { Turns } from '../worker/turns.js';

export type Pool = Pick<ThreadPool, 'execute' | 'ready' | 'close'>;

/** A study that is not done by then was not small, and threads take over once they have loaded. */
const PATIENCE_MILLISECONDS = 1000;

/** The largest study that counts as small. Looser limits spare more starts, and risk a long wait on one thread. */
const SMALL = { tolerance: 0.002, assets: 2, dates: 100 };

/** Of a count, or of a list; a field that is left out counts as none. */
function sizeOf(value: unknown = 0): number {
  return Array.isArray(value) ? value.length : typeof value === 'number' ? value : Infinity;
}

/** Guesses from a study as it is written whether it is small, and its shards too short to hold up a Ctrl-C. */
export function looksQuick(study: unknown): boolean {
  if (!isDocument(study)) return false;
  const { model, contract, sweep, greeks, solve, method = 'regression', tolerance = Infinity } = study;
  if (!isDocument(model) || !isDocument(contract) || sweep || greeks || solve || method !== 'regression') return false;
  const perAsset = [model.assets, ...Object.values(model).filter(Array.isArray)];
  const isCoarse = typeof tolerance === 'number' && tolerance >= SMALL.tolerance;
  return (
    isCoarse &&
    perAsset.every((field) => sizeOf(field) <= SMALL.assets) &&
    sizeOf(contract.dates) <= SMALL.dates &&
    !model.market &&
    !model.maxStep
  );
}

/** Runs shards on this thread at first, and then on the threads that `start` gives. */
export class QuickStart implements Omit<Pool, 'ready'> {
  private readonly turns = new Turns(1);
  private deadline?: number;
  private threads?: Promise<Pool>;
  private loaded?: Promise<Pool>;

  constructor(
    private readonly start: () => Promise<Pool>,
    private readonly patience = PATIENCE_MILLISECONDS,
  ) {}

  async execute(shard: Shard, signal: AbortSignal): Promise<Uint8Array> {
    const result = await this.turns.take(1, () => this.runHere(shard, signal));
    return result ?? (await (this.loaded as Promise<Pool>)).execute(shard, signal);
  }

  async close(): Promise<void> {
    await (await this.threads)?.close();
  }

  private async runHere(shard: Shard, signal: AbortSignal): Promise<Uint8Array | undefined> {
    const { runShardHere } = await import('../shared/pricing/run-shard.js');
    // Lets signals and the progress bar in.
    await setImmediate();
    signal.throwIfAborted();
    if (performance.now() > (this.deadline ??= performance.now() + this.patience)) this.threads ??= this.load();
    return this.loaded ? undefined : runShardHere(shard);
  }

  /** Threads that fail to load are handed the shards all the same, which then report the failure. */
  private load(): Promise<Pool> {
    const threads = this.start();
    const handOver = (): void => void (this.loaded = threads);
    void threads.then((pool) => pool.ready()).then(handOver, handOver);
    return threads;
  }
}
