// A correlation matrix in a table: with or without labels, full or one triangle.
import { LIMITS } from '../../shared/fields/limits.js';
import { parseQuantity, valueOf, type Quantity } from '../../shared/fields/quantities.js';
import { folded } from '../../shared/study/document.js';
import { show } from '../../shared/study/explain.js';
import { PlacedError, refuseAt, type Place, type PlacedIssue } from '../../shared/study/places.js';
import { findBlock, isGiven, type Block } from './matrix-block.js';
import { isNumeral, numeralReader } from './numerals.js';
import { cellPlace, isFilled, type Cell, type Row, type Table } from './table.js';

export interface Matrix {
  readonly file: string;
  readonly labels?: readonly string[];
  readonly entries: readonly (readonly number[])[];
  placeOf(row: number, column: number): Place;
}

/** For each row's asset, its column among the numbers. */
function columnOrder(table: Table, { header, rows, rowLabels }: Block, columnLabels?: readonly string[]): number[] {
  const labels = (rowLabels ?? columnLabels)?.map(folded);
  const repeat = labels?.findIndex((label, i) => labels.indexOf(label) < i) ?? -1;
  if (repeat >= 0) {
    const place = cellPlace(table, rowLabels ? rows[repeat] : (header as Row));
    refuseAt(place, `has the label ${show((rowLabels ?? columnLabels)?.[repeat])} a second time; remove or rename one`);
  }
  if (!rowLabels || !columnLabels) return rows.map((_, i) => i);
  const positions = new Map(columnLabels.map((label, j) => [folded(label), j]));
  const lacking = (i: number): never =>
    refuseAt(cellPlace(table, rows[i]), `${show(rowLabels[i])} is not among the columns' labels; spell both alike`);
  return rowLabels.map((label, i) => positions.get(folded(label)) ?? lacking(i));
}

function checkShape(table: Table, { header, rows, left, rowLabels }: Block): void {
  const size = rows.length;
  if (size > LIMITS.assetsWithMatrix)
    refuseAt({ file: table.file }, `has ${size} rows, but the limit is ${LIMITS.assetsWithMatrix} assets`);
  const long = rows.find(({ cells }) => cells.length > left + size);
  if (long) {
    const stray = long.cells.findIndex((cell, column) => column >= left + size && isFilled(cell));
    if (!isNumeral(long.cells[stray])) {
      const message = `is ${show(long.cells[stray])}, beyond the ${size} columns of a matrix with ${size} rows; remove it, or add the row that is lacking`;
      refuseAt(cellPlace(table, long, stray), message);
    }
    const hint = table.delimiter === ',' ? ', with quotes around any number that has a decimal comma' : '';
    refuseAt(
      cellPlace(table, long),
      `has ${long.cells.length - left} entries, but there are ${size} rows; give a square matrix${hint}`,
    );
  }
  if (header && header.cells.filter(isFilled).length > size + Number(rowLabels !== undefined)) {
    refuseAt(cellPlace(table, header), `has more labels than the ${size} rows below it; give a square matrix`);
  }
}

/** Throws a `StudyError` that names the cells at fault. */
export function interpretMatrix(table: Table): Matrix {
  const block = findBlock(table);
  checkShape(table, block);
  const { header, rows, left, rowLabels } = block;
  const columnLabels = header?.cells.slice(-rows.length).map(String);
  const order = columnOrder(table, block, columnLabels);
  // An upper triangle may be written with each row starting at its diagonal.
  const isFlush = rows.every(({ cells }, i) => cells.length - left === rows.length - i);
  const columnOf = (i: number, j: number): number => (isFlush ? (j < i ? -1 : left + j - i) : left + order[j]);
  const cellAt = (i: number, j: number): Cell => rows[i].cells[columnOf(i, j)];
  const source = (i: number, j: number): [number, number] =>
    isGiven(cellAt(i, j)) || !isGiven(cellAt(j, i)) ? [i, j] : [j, i];
  const placeOf = (i: number, j: number): Place => cellPlace(table, rows[source(i, j)[0]], columnOf(...source(i, j)));

  const read = numeralReader(
    table,
    rows.flatMap(({ cells }) => cells.slice(left)),
  );
  const issues: PlacedIssue[] = [];
  function entry(i: number, j: number): number {
    const cell = cellAt(...source(i, j));
    const reading = isGiven(cell) ? (read(cell) ?? { message: `is ${show(cell)}, but must be a number` }) : undefined;
    if (typeof reading === 'number') return reading;
    if (typeof reading === 'string') return valueOf(parseQuantity(reading) as Quantity);
    if (!reading && i === j && (rowLabels || columnLabels)) return 1;
    const message = reading?.message ?? 'is empty; give the whole matrix, or one triangle with its diagonal';
    if (isGiven(cellAt(i, j)) || (!reading && i >= j)) issues.push({ path: [], message, ...placeOf(i, j) });
    return NaN;
  }
  const entries = rows.map((_, i) => rows.map((__, j) => entry(i, j)));
  if (issues.length > 0) throw new PlacedError(issues);
  return { file: table.file, labels: rowLabels ?? columnLabels, entries, placeOf };
}
