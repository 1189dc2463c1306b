import type { StudyResult } from '../shared/pricing/result.js';
import type { Progress } from '../shared/pricing/run-study.js';
import type { Study } from '../shared/study/study.js';
import { MOST_THREADS } from './threads.js';

export interface PriceOptions {
  /** Compute threads; by default one for each core. The result does not depend on it. */
  readonly threads?: number;
  /** Aborting it ends the threads, and `price` rejects with its reason. */
  readonly signal?: AbortSignal;
  /** Called whenever a shard or a scenario is done. */
  readonly onProgress?: (progress: Progress) => void;
}

async function load(study: object | string): Promise<Study> {
  const notify = (notice: string): void => process.emitWarning(notice, 'SnellgridNotice');
  if (typeof study === 'string') return (await import('./read-study.js')).readStudy(study, notify);
  const validated = (await import('../shared/study/study.js')).validateStudy(study);
  for (const notice of validated.notices) notify(notice);
  return validated;
}

/**
 * Prices a study on this machine: an object with the fields of a study file, or the path of such a file. Only a file
 * may name other files. Bad input rejects with a `StudyError`; a scenario that fails has the status `failed`.
 */
export async function price(study: object | string, options: PriceOptions = {}): Promise<StudyResult> {
  const { threads, signal, onProgress, ...others } = options;
  const { withThreads } = await import('./local.js');
  const [unknown] = Object.keys(others);
  if (unknown) throw new TypeError(`"${unknown}" is not an option of price; use threads, signal or onProgress`);
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw new RangeError(`threads is ${threads}, but must be a whole number from 1 to ${MOST_THREADS}`);
  }
  signal?.throwIfAborted();
  // An error in the callback must end the run, not pass for the failure of one scenario.
  const failure = new AbortController();
  const report = (progress: Progress): void => {
    try {
      onProgress?.(progress);
    } catch (error) {
      failure.abort(error);
    }
  };
  const stop = AbortSignal.any([failure.signal, ...(signal ? [signal] : [])]);
  const result = await withThreads({ threads }, async (run) =>
    run(await load(study), { signal: stop, onProgress: report }),
  );
  failure.signal.throwIfAborted();
  return result;
}
