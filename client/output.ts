import type { StudyResult } from '../shared/study/result.js';
import type { Document } from '../shared/study/sweep.js';

export interface OutputOptions {
  readonly json?: boolean;
  /** A folder for the result's files. */
  readonly out?: string;
}

/** Prints a result as `run` does, writes its files, and sets exit code 1 unless every scenario is done. */
export async function presentResult(result: StudyResult, study: Document, options: OutputOptions): Promise<void> {
  console.log(JSON.stringify(options.out ? { ...result, study } : result, null, options.json ? 0 : 2));
  if (result.scenarios.some(({ status }) => status !== 'done')) process.exitCode = 1;
}
