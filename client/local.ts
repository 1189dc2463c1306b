import type { StudyResult } from '../shared/pricing/result.js';
import type { RunOptions } from '../shared/pricing/run-study.js';
import type { Study } from '../shared/study/study.js';
import { defaultThreads } from '../worker/cores.js';
import { QuickStart, type Pool } from './quick-start.js';

export interface LocalOptions extends Omit<RunOptions, 'concurrency'> {
  readonly threads?: number;
}

export type Price = (study: Study, options?: Omit<LocalOptions, 'threads'>) => Promise<StudyResult>;

/**
 * Starts threads, which load while `work` reads its study, and ends them when it is done.
 * A `quick` study begins without them, and so blocks the event loop for moments at a time.
 */
export async function withThreads<T>(
  { threads = defaultThreads(), quick = false }: { readonly threads?: number; readonly quick?: boolean },
  work: (price: Price) => Promise<T>,
): Promise<T> {
  const start = async (): Promise<Pool> => new (await import('../worker/thread-pool.js')).ThreadPool(threads);
  const pool = quick ? new QuickStart(start) : await start();
  try {
    return await work(async (study, options) => {
      const [{ runStudy }, { withReuse }] = await Promise.all([
        import('../shared/pricing/run-study.js'),
        import('../worker/reuse.js'),
      ]);
      return runStudy(study, withReuse(pool), { ...options, concurrency: threads + 1 });
    });
  } finally {
    await pool.close();
  }
}

/** Prices a study on this machine's threads, and ends them afterwards. */
export function priceLocally(study: Study, { threads, ...options }: LocalOptions = {}): Promise<StudyResult> {
  return withThreads({ threads }, (price) => price(study, options));
}
