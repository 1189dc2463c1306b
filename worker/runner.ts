import type { Usage } from '../cluster/shard-store.js';
import { CpuMeter } from './cpu-meter.js';
import type { WorkerMetrics } from './metrics.js';
import type { ThreadPool, Work } from './thread-pool.js';
import { Turns } from './turns.js';

export type Threads = Pick<ThreadPool, 'threads' | 'execute' | 'close'>;

export class TimeLimitError extends Error {
  override readonly name = 'TimeLimitError';
}

/** Runs shards on a worker's threads, from the queue and from the shard service alike, each within a time limit. */
export class Runner {
  /** Threads that are computing. */
  busy = 0;
  readonly threads: number;
  private readonly turns: Turns;
  private readonly meter = new CpuMeter();

  constructor(
    private readonly pool: Threads,
    private readonly limitSeconds: number,
    private readonly metrics: WorkerMetrics,
  ) {
    this.threads = pool.threads;
    this.turns = new Turns(pool.threads);
    metrics.threads.set(pool.threads);
  }

  /** With `whenAlone`, it waits until no other shard runs here, calls that, and keeps the others out. It adds what it took to `usage`. */
  run(shard: Work, signal: AbortSignal, whenAlone?: () => Promise<void>, usage?: Usage): Promise<Uint8Array> {
    return this.turns.take(whenAlone ? this.turns.threads : 1, async () => {
      signal.throwIfAborted();
      await whenAlone?.();
      return this.compute(shard, signal, usage);
    });
  }

  private async compute(shard: Work, signal: AbortSignal, usage?: Usage): Promise<Uint8Array> {
    signal.throwIfAborted();
    const own = new AbortController();
    const abort = (): void => own.abort(signal.reason);
    const overrun = (): void =>
      own.abort(new TimeLimitError(`it ran past the time limit of ${this.limitSeconds} s (--shard-timeout)`));
    const limit = setTimeout(overrun, 1000 * this.limitSeconds);
    const stopClock = this.metrics.duration.startTimer({ kind: shard.kind });
    const stopMeter = this.meter.start(usage);
    signal.addEventListener('abort', abort);
    this.metrics.busy.set(++this.busy);
    try {
      return await this.pool.execute(shard, own.signal);
    } catch (error) {
      throw own.signal.aborted ? own.signal.reason : error;
    } finally {
      this.metrics.busy.set(--this.busy);
      signal.removeEventListener('abort', abort);
      stopClock();
      stopMeter();
      clearTimeout(limit);
    }
  }
}
