import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { validateStudy, type Study } from '../shared/study/study.js';

/** Reads and validates a study file, with the data of any file that it names inlined. */
export async function readStudy(file: string): Promise<Study> {
  return validateStudy(parse(await readFile(file, 'utf8')));
}
