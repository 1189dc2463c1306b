import { Piscina } from 'piscina';
import { ClusterError } from '../cluster/status.js';
import type { Submission } from '../cluster/study-store.js';
import { THREAD_FLAGS } from '../cluster/thread-flags.js';
import type { Source, Verdict } from './intake-thread.js';

/** Checks submitted studies, and writes tables, off the event loop. With two threads, a small study does not wait for a large one. */
export class Intake {
  private readonly pool = new Piscina<Source, Verdict>({
    filename: new URL('intake-thread.js', import.meta.url).href,
    execArgv: [...THREAD_FLAGS],
    minThreads: 1,
    maxThreads: 2,
    idleTimeout: 60_000,
    recordTiming: false,
  }).on('error', () => undefined);

  async check(source: Source): Promise<Submission> {
    const verdict = await this.pool.run(source).catch((error) => {
      const isTooLarge = error.code === 'ERR_WORKER_OUT_OF_MEMORY';
      throw isTooLarge
        ? new ClusterError('invalid', "the study is too large for the coordinator's memory; split it")
        : error;
    });
    if ('faults' in verdict) throw new ClusterError('invalid', verdict.faults);
    return verdict;
  }

  /** Results, each as JSON, as a CSV file. A large one takes seconds, for which the event loop cannot be spared. */
  csv(scenarios: readonly string[]): Promise<string> {
    return (this.pool as Piscina).run(scenarios, { name: 'csv' });
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
