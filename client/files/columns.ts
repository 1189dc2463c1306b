// Tables with a row of headings and one item in each row below it.
import { show } from '../../shared/study/explain.js';
import { PlacedError, refuseAt, type PlacedIssue } from '../../shared/study/places.js';
import { isNumeral, numeralReader } from './numerals.js';
import { cellPlace, isFilled, type Cell, type Row, type Table } from './table.js';

export interface Column {
  /** Counts from 0. */
  readonly index: number;
  readonly heading: string;
  /** What it holds; nothing if its heading is unknown. */
  readonly field?: string;
}

export interface Headed {
  readonly table: Table;
  readonly header: Row;
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

const PER_CENT = /%|\b(pct|per ?cent)\b|_pct$/i;

/** Headings are looked for in this many rows. More allow longer titles, and slow the reading of every table. */
const HEADING_ROWS = 50;

/** Under a per cent heading, values up to these pass for fractions. Higher limits would refuse more true percentages. */
const LARGEST_FRACTION = { rate: 0.15, other: 1 };

/** A heading's letters and digits, without a unit such as `(EUR)` or `in %`. */
export function plainHeading(heading: string): string {
  const bare = heading.replace(/\(.*?\)|\[\D*?\]|\bin (?=%|per ?cent)/gi, '').replace(PER_CENT, '');
  return bare.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

/** A remark under the table: lone text, set off by an empty row or marked as a note. */
function isFootnote(rows: readonly Row[]): boolean {
  const [before, { number, cells }] = rows.slice(-2);
  const [text, ...others] = cells.filter(isFilled);
  return others.length === 0 && !isNumeral(text) && (number > before.number + 1 || /^(\*|#|\w+: )/.test(String(text)));
}

/** Takes for headings the row that has the most known ones; rows above it are titles. */
export function findColumns(table: Table, fieldOf: (heading: string) => string | undefined, wanted: string): Headed {
  const known = ({ cells }: Row): number => cells.filter((cell) => fieldOf(String(cell))).length;
  const header = table.rows.slice(0, HEADING_ROWS).reduce((best, row) => (known(row) > known(best) ? row : best));
  if (known(header) === 0)
    refuseAt(cellPlace(table, table.rows[0]), `has no headings that are known; add a row of ${wanted}`);
  const rows = table.rows.slice(table.rows.indexOf(header));
  while (rows.length > 2 && header.cells.filter(isFilled).length > 1 && isFootnote(rows)) rows.pop();
  if (rows.length === 1) refuseAt(cellPlace(table, header), 'has headings with no rows under them');

  const long = rows.find(({ cells }) => cells.length > header.cells.length);
  if (long) {
    const mend =
      table.delimiter === ',' ? 'put quotes around any cell that holds a comma' : 'add a heading or remove the cell';
    refuseAt(cellPlace(table, long, header.cells.length), `has no heading above it; ${mend}`);
  }
  const columns = header.cells
    .map((cell, index) => ({ index, heading: String(cell), field: fieldOf(String(cell)) }))
    .filter(({ index }) => rows.some(({ cells }) => isFilled(cells[index])));
  return { table, header, columns, rows: rows.slice(1) };
}

export function refuseRepeats({ table, header }: Headed, columns: readonly Column[]): void {
  const firsts = new Map<string | undefined, Column>();
  for (const column of columns) {
    const first = firsts.get(column.field);
    if (first) {
      const message = `${show(column.heading)} gives ${column.field}, as ${show(first.heading)} does; remove or rename one`;
      refuseAt(cellPlace(table, header, column.index), message);
    }
    firsts.set(column.field, column);
  }
}

/** Under a per cent heading, values that would all pass for fractions could be either. */
function isUnclear({ field = '' }: Column, values: readonly Cell[]): boolean {
  const sizes = values.filter((value) => typeof value === 'number').map(Math.abs);
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
  return largest > 0 && largest <= (/rate|dividend/.test(field) ? LARGEST_FRACTION.rate : LARGEST_FRACTION.other);
}

/**
 * The columns' values as a study takes them: numbers, percentages such as `20%`, and with `allowText` any other text.
 * Throws a `StudyError` with every cell that is at fault.
 */
export function readColumns({ table, header, rows }: Headed, columns: readonly Column[], allowText = false): Cell[][] {
  const read = numeralReader(
    table,
    columns.flatMap(({ index }) => rows.map(({ cells }) => cells[index] ?? '')),
  );
  const issues: PlacedIssue[] = [];
  const values = columns.map((column) => {
    const complain = (row: Row, message: string): Cell => {
      issues.push({ path: [], message: `${show(column.heading)} ${message}`, ...cellPlace(table, row, column.index) });
      return '';
    };
    const cells = rows.map((row) => {
      const cell = row.cells[column.index] ?? '';
      const reading = read(cell) ?? (allowText && isFilled(cell) ? cell : undefined);
      if (reading !== undefined) return typeof reading === 'object' ? complain(row, reading.message) : reading;
      return complain(
        row,
        isFilled(cell) ? `is ${show(cell)}, but must be a number` : 'is empty; fill it in, with 0 for none',
      );
    });
    if (!PER_CENT.test(column.heading)) return cells;
    if (isUnclear(column, cells)) {
      complain(header, 'says per cent, but its values look like fractions; give fractions, and no % in the heading');
    }
    return cells.map((cell) => (typeof cell === 'number' ? `${cell}%` : cell));
  });
  if (issues.length > 0) throw new PlacedError(issues.sort((a, b) => Number(a.row) - Number(b.row)));
  return values;
}
