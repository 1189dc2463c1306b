// The folder of `--out`. Each file appears whole or not at all.
import { constants } from 'node:fs';
import { access, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import type { StudyResult } from '../../shared/pricing/result.js';
import { jsonPieces } from '../../shared/report/json.js';
import type { Document } from '../../shared/study/sweep.js';
import { UsageError } from '../usage-error.js';

export const FILES = { json: 'result.json', csv: 'result.csv', html: 'report.html' } as const;

const REASONS: Readonly<Record<string, string>> = {
  EEXIST: 'is a file',
  ENOTDIR: 'lies under a file',
  EACCES: 'may not be written to',
  EROFS: 'is read-only',
};

/** Makes the folder, so that a bad `--out` is known before any work is done. Throws a `UsageError`. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    throw new UsageError(`--out "${folder}" ${REASONS[code] ?? `cannot be made (${code})`}; name another folder`);
  }
}

export async function writeWhole(file: string, pieces: Iterable<string>): Promise<string> {
  try {
    await writeFileAtomic(file, Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece))));
    return file;
  } catch (error) {
    throw new Error(`${file} could not be written: ${(error as Error).message}`, { cause: error });
  }
}

export async function writeReport(file: string, result: StudyResult, study?: Document): Promise<string> {
  const { renderReport } = await import('../../shared/report/html.js');
  return writeWhole(file, [await renderReport(result, study)]);
}

/** Writes the JSON first, since the others can be made from it, and gives the files' paths. */
export async function writeResult(folder: string, result: StudyResult, study?: Document): Promise<string[]> {
  await prepareFolder(folder);
  const { csvPieces } = await import('../../shared/report/csv.js');
  return [
    await writeWhole(join(folder, FILES.json), jsonPieces({ ...result, study })),
    await writeWhole(join(folder, FILES.csv), csvPieces(result)),
    await writeReport(join(folder, FILES.html), result, study),
  ];
}
