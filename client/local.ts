import type { StudyResult } from '../shared/study/result.js';
import { runStudy, type RunOptions } from '../shared/study/run-study.js';
import type { Study } from '../shared/study/study.js';
import { defaultThreads } from '../worker/cores.js';
import { withReuse } from '../worker/reuse.js';
import { ThreadPool } from '../worker/thread-pool.js';

export interface LocalOptions extends Omit<RunOptions, 'concurrency'> {
  readonly threads?: number;
}

/** Prices a study on this machine's threads, and ends them afterwards. */
export async function priceLocally(
  study: Study,
  { threads = defaultThreads(), ...options }: LocalOptions = {},
): Promise<StudyResult> {
  const pool = new ThreadPool(threads);
  try {
    return await runStudy(study, withReuse(pool), { ...options, concurrency: threads + 1 });
  } finally {
    await pool.close();
  }
}
