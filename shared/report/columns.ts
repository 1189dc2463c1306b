// Builds tables column by column.
import type { Estimate } from '../pricing/result.js';
import { formatEstimate, formatParameter } from './digits.js';
import { sweptFields, type Entry } from './layout.js';
import type { Table } from './table.js';

const NONE = '–';

export type Column<Row> = readonly [heading: string, numeric: boolean, cell: (row: Row) => string | null];

/** Columns that hold nothing are left out. */
export function tableOf<Row>(rows: readonly Row[], all: readonly Column<Row>[], title?: string): Table {
  const used = all.filter(([, , cell]) => rows.some((row) => cell(row) !== null));
  return {
    title,
    columns: used.map(([heading, numeric]) => ({ heading, numeric })),
    rows: rows.map((row) => used.map(([, , cell]) => cell(row) ?? NONE)),
  };
}

export const estimate = (value: Estimate | null | undefined): string | null => (value ? formatEstimate(value) : null);

export function parameterColumns(entries: readonly Entry[]): Column<Entry>[] {
  const scenarios = entries.map(({ scenario }) => scenario);
  return sweptFields(scenarios).map((field) => [
    field,
    typeof scenarios[0].parameters[field] === 'number',
    ({ scenario }) => formatParameter(scenario.parameters[field] ?? null),
  ]);
}
