// The scenarios that a local run has finished, kept in its `--out` folder so that an interrupted run can go on.
import { ENGINE } from '#generated/version.js';
import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { ScenarioResult } from '../../shared/pricing/result.js';
import type { Study } from '../../shared/study/study.js';
import { prepareFolder } from './folder.js';

const FORMAT_VERSION = 1;

/** One line of the file. */
interface Entry {
  readonly formatVersion: number;
  readonly index: number;
  readonly result: ScenarioResult;
}

export interface Journal {
  /** By scenario index. */
  readonly finished: ReadonlyMap<number, ScenarioResult>;
  /** Failed scenarios are not kept, so that they are tried again. */
  record(index: number, result: ScenarioResult): void;
  discard(): void;
}

/** A crash may leave a line cut short. */
function parseLine(line: string): Partial<Entry> {
  try {
    return JSON.parse(line) ?? {};
  } catch {
    return {};
  }
}

/** The file is named after the study and the engine, so that neither a changed study nor a new release reads it. */
export async function openJournal(folder: string, { document, labels }: Study): Promise<Journal> {
  await prepareFolder(folder);
  const hash = createHash('sha256')
    .update(JSON.stringify([ENGINE, document]))
    .digest('hex');
  const file = join(folder, `unfinished-${hash.slice(0, 16)}.jsonl`);
  const finished = new Map<number, ScenarioResult>();
  for await (const line of existsSync(file) ? createInterface({ input: createReadStream(file) }) : []) {
    const { formatVersion, index = -1, result } = parseLine(line);
    if (formatVersion === FORMAT_VERSION && labels[index] && result?.status === 'done') finished.set(index, result);
  }
  return {
    finished,
    record(index, result) {
      const entry: Entry = { formatVersion: FORMAT_VERSION, index, result };
      // The line end comes first, to close a line that a crash has left open.
      if (result.status === 'done') appendFileSync(file, `\n${JSON.stringify(entry)}`);
    },
    discard: () => rmSync(file, { force: true }),
  };
}
