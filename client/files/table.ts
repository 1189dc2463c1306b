// A CSV file or a sheet of a workbook, as rows of cells.
import type { Place } from '../../shared/study/places.js';

/** Text is trimmed, and '' is an empty cell. Only a workbook tells numbers from text. */
export type Cell = string | number;

export interface Row {
  /** As a spreadsheet numbers it. */
  readonly number: number;
  /** Without the empty ones at the end. */
  readonly cells: readonly Cell[];
}

export interface Table {
  readonly file: string;
  /** Without empty rows and comments. */
  readonly rows: readonly Row[];
  /** What separates cells; nothing in a workbook. */
  readonly delimiter?: string;
}

export const isFilled = (cell: Cell | undefined): boolean => cell !== undefined && cell !== '';

/** Columns count from 0 here. */
export function cellPlace({ file }: Table, row: Row, column?: number): Place {
  return { file, row: row.number, ...(column !== undefined && { column: column + 1 }) };
}
