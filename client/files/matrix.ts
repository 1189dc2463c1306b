// A correlation matrix in a table: with or without labels, full or one triangle.
import { folded } from '../../shared/study/document.js';
import { show } from '../../shared/study/explain.js';
import { LIMITS } from '../../shared/study/limits.js';
import { PlacedError, refuseAt, type Place, type PlacedIssue } from '../../shared/study/places.js';
import { parseQuantity, valueOf, type Quantity } from '../../shared/study/quantities.js';
import { isNumeral, numeralReader } from './numerals.js';
import { cellPlace, isFilled, type Cell, type Row, type Table } from './table.js';

export interface Matrix {
  readonly file: string;
  readonly labels?: readonly string[];
  readonly entries: readonly (readonly number[])[];
  placeOf(row: number, column: number): Place;
}

/** Where the numbers lie in the table. */
interface Block {
  readonly header?: Row;
  readonly rows: readonly Row[];
  /** The first column of numbers. */
  readonly left: number;
  readonly rowLabels?: string[];
}

/** Some people put a dash in the triangle that they leave out. */
const isGiven = (cell: Cell | undefined): boolean => isFilled(cell) && !/^[-–—]$/.test(String(cell));

/** Labels may be numbers, as positions and some tickers are. No row of correlations is all distinct whole numbers. */
function hasNumberLabels({ cells }: Row, left: number): boolean {
  const labels = cells.slice(left).filter(isNumeral).map(Number);
  const areLabels = labels.length > 1 && labels.every(Number.isInteger) && new Set(labels).size === labels.length;
  return areLabels && labels[0] !== 100 && (!isFilled(cells[left]) || labels.some((label) => label > 1));
}

/** A row of the matrix is mostly numbers after its label. A title is not, or has a number such as a year. */
function holdsCoefficients({ cells }: Row): boolean {
  const isLabelled = !isNumeral(cells.find(isFilled));
  const given = cells.filter(isGiven).slice(Number(isLabelled), 20);
  if (isLabelled && given.length === 1 && Number(given[0]) > 100) return false;
  return given.length > 0 && given.filter(isNumeral).length >= given.length / 2;
}

/** Whether a row holds just one of the header's labels, as a triangle without its diagonal has at one end. */
function isBareLabel(row: Row | undefined, header: Row | undefined): boolean {
  const given = row?.cells.filter(isGiven) ?? [];
  return given.length === 1 && header !== undefined && header.cells.length > 1 && header.cells.includes(given[0]);
}

/** The rows of the matrix, and the row of labels above them if there is one. `margin` is the first column in use. */
function findRows({ rows }: Table, margin: number): Pick<Block, 'header' | 'rows'> {
  let first = rows.findIndex(holdsCoefficients);
  let last = rows.findLastIndex(holdsCoefficients);
  const labelsAbove = (): number => rows[first - 1]?.cells.filter(isFilled).length ?? 0;
  if (labelsAbove() <= last - first && first < last && hasNumberLabels(rows[first], margin)) first++;
  if (isBareLabel(rows[first - 1], rows[first - 2])) first--;
  if (isBareLabel(rows[last + 1], rows[first - 1])) last++;
  const header = labelsAbove() >= Math.max(last - first + 1, 2) ? rows[first - 1] : undefined;
  return { header, rows: rows.slice(first, last + 1) };
}

function findBlock(table: Table): Block {
  const starts = table.rows.filter(holdsCoefficients).map(({ cells }) => cells.findIndex(isFilled));
  if (starts.length === 0) refuseAt({ file: table.file }, 'has no rows of numbers; give a correlation matrix');
  const margin = starts.reduce((a, b) => Math.min(a, b));
  const { header, rows } = findRows(table, margin);
  const firsts = rows.map(({ cells }) => String(cells[margin] ?? ''));
  const areText = firsts.filter((cell) => isGiven(cell) && !isNumeral(cell)).length > rows.length / 2;
  const headings = new Set(header?.cells.length === margin + rows.length + 1 ? header.cells.map(String) : []);
  const isLabelled = areText || firsts.every((cell) => isFilled(cell) && headings.has(cell));
  return { header, rows, left: margin + Number(isLabelled), rowLabels: isLabelled ? firsts : undefined };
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
  if (size > LIMITS.assets)
    refuseAt({ file: table.file }, `has ${size} rows, but the limit is ${LIMITS.assets} assets`);
  const long = rows.find(({ cells }) => cells.length > left + size);
  if (long) {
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
