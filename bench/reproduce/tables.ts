// A table is a folder in tables/ that holds a sweep, study.yaml, and the figures of a paper, paper.yaml.
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { z } from 'zod';
import { readStudy } from '../../client/read-study.js';
import type { Study } from '../../shared/study/study.js';

// This file runs from dist/, which holds no data.
const FOLDER = new URL('../../../bench/reproduce/tables/', import.meta.url);

const paperSchema = z.strictObject({
  formatVersion: z.literal('1'),
  title: z.string(),
  /** How the paper's figures are to be read, and where they are misprinted. */
  note: z.string().optional(),
  /** `ours` is the field of a scenario's result to set beside the column; one without it is only shown. */
  columns: z.array(
    z.strictObject({ heading: z.string(), ours: z.enum(['price', 'direct', 'lower', 'upper', 'european']).optional() }),
  ),
  /** One for each scenario, in the sweep's order. A figure reads `24.71`, `24.71 (0.08)` with its error, or `none`. */
  rows: z.array(z.array(z.string().regex(/^(none|-?[\d.]+( \([\d.]+\))?)$/))),
});

export type Paper = z.output<typeof paperSchema>;

export interface Table {
  readonly study: Study;
  readonly paper: Paper;
}

export function tableNames(): string[] {
  return readdirSync(FOLDER).sort(new Intl.Collator('en', { numeric: true }).compare);
}

export async function readTable(name: string): Promise<Table> {
  const study = await readStudy(fileURLToPath(new URL(`${name}/study.yaml`, FOLDER)));
  // Read as text, so that figures keep the digits that they were printed with.
  const paper = paperSchema.parse(
    parse(readFileSync(new URL(`${name}/paper.yaml`, FOLDER), 'utf8'), { schema: 'failsafe' }),
  );
  const [rows, columns] = [study.labels.length, paper.columns.length];
  if (paper.rows.length !== rows || paper.rows.some((row) => row.length !== columns)) {
    throw new Error(`${name}/paper.yaml needs ${rows} rows, one for each scenario, of ${columns} figures each`);
  }
  return { study, paper };
}
