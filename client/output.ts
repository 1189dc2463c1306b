import type { StudyResult } from '../shared/pricing/result.js';
import { printable } from '../shared/report/escape.js';
import { jsonPieces } from '../shared/report/json.js';
import type { Document } from '../shared/study/sweep.js';

export interface OutputOptions {
  readonly json?: boolean;
  /** A folder for the result's files. */
  readonly out?: string;
}

/** Prints a result as `run` does, writes its files, and sets exit code 1 unless every scenario is done. */
export async function presentResult(result: StudyResult, study: Document, options: OutputOptions): Promise<void> {
  if (result.scenarios.some(({ status }) => status !== 'done')) process.exitCode = 1;
  let written: string[] = [];
  try {
    if (options.out !== undefined)
      written = await (await import('./results/folder.js')).writeResult(options.out, result, study);
  } finally {
    // A result that could not be saved is still printed.
    const pieces = options.json ? jsonPieces(result) : [await (await import('./terminal.js')).formatResult(result)];
    for (const piece of pieces) process.stdout.write(piece);
  }
  if (written.length > 0) console.error(`wrote ${printable(written.join(', '))}`);
}
