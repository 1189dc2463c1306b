// Finds a correlation matrix among a table's titles, labels and notes.
import { refuseAt } from '../../shared/study/places.js';
import { isNumeral } from './numerals.js';
import { isFilled, type Cell, type Row, type Table } from './table.js';

/** Where the numbers lie in the table. */
export interface Block {
  readonly header?: Row;
  readonly rows: readonly Row[];
  /** The first column of numbers. */
  readonly left: number;
  readonly rowLabels?: string[];
}

/** A row is judged by its first cells. More would slow the reading of a large matrix, and tell no more. */
const CELLS_JUDGED = 20;

/** Some people put a dash in the triangle that they leave out. */
export const isGiven = (cell: Cell | undefined): boolean => isFilled(cell) && !/^[-–—]$/.test(String(cell));

/** Labels may be numbers, as positions and some tickers are. No row of correlations is all distinct whole numbers. */
function hasNumberLabels({ cells }: Row, left: number): boolean {
  const labels = cells.slice(left).filter(isNumeral).map(Number);
  const areLabels = labels.length > 1 && labels.every(Number.isInteger) && new Set(labels).size === labels.length;
  return areLabels && labels[0] !== 100 && (!isFilled(cells[left]) || labels.some((label) => label > 1));
}

/** A row of the matrix is mostly numbers after its label. A title is not, or has a number such as a year. */
function holdsCoefficients({ cells }: Row): boolean {
  const isLabelled = !isNumeral(cells.find(isFilled));
  const given = cells.filter(isGiven).slice(Number(isLabelled), CELLS_JUDGED);
  if (isLabelled && given.length === 1 && Number(given[0]) > 100) return false;
  return given.length > 0 && given.filter(isNumeral).length >= given.length / 2;
}

/** Whether a row holds just one of the header's labels, as a triangle without its diagonal has at one end. */
function isBareLabel(row: Row | undefined, header: Row | undefined): boolean {
  const given = row?.cells.filter(isGiven) ?? [];
  return given.length === 1 && header !== undefined && header.cells.length > 1 && header.cells.includes(given[0]);
}

/** The rows from `first` to `last`, and the one above them if it has a label for each. */
function withHeader(rows: readonly Row[], first: number, last: number): Pick<Block, 'header' | 'rows'> {
  const labels = rows[first - 1]?.cells.filter(isFilled).length ?? 0;
  const header = labels >= Math.max(last - first + 1, 2) ? rows[first - 1] : undefined;
  return { header, rows: rows.slice(first, last + 1) };
}

/** The rows of the matrix, and the row of labels above them if there is one. `margin` is the first column in use. */
function findRows({ rows }: Table, margin: number): Pick<Block, 'header' | 'rows'> {
  let first = rows.findIndex(holdsCoefficients);
  let last = rows.findLastIndex(holdsCoefficients);
  const labelsAbove = (): number => rows[first - 1]?.cells.filter(isFilled).length ?? 0;
  if (labelsAbove() <= last - first && first < last && hasNumberLabels(rows[first], margin)) first++;
  if (isBareLabel(rows[first - 1], rows[first - 2])) first--;
  if (isBareLabel(rows[last + 1], rows[first - 1])) last++;
  return withHeader(rows, first, last);
}

function blockOf({ header, rows }: Pick<Block, 'header' | 'rows'>, margin: number): Block {
  const firsts = rows.map(({ cells }) => String(cells[margin] ?? ''));
  const areText = firsts.filter((cell) => isGiven(cell) && !isNumeral(cell)).length > rows.length / 2;
  const headings = new Set(header?.cells.length === margin + rows.length + 1 ? header.cells.map(String) : []);
  const isLabelled = areText || firsts.every((cell) => isFilled(cell) && headings.has(cell));
  return { header, rows, left: margin + Number(isLabelled), rowLabels: isLabelled ? firsts : undefined };
}

/** Whether a row has text where the numbers go. A row of labels has too, but all of it text and no two alike. */
function hasBadCell({ cells }: Row, left: number): boolean {
  const given = cells.slice(left).filter(isGiven);
  const texts = given.filter((cell) => !isNumeral(cell));
  const areLabels = given.length > 1 && new Set(texts).size === given.length;
  return texts.length > 0 && !areLabels;
}

/** How many of `rows` have a 1 on the diagonal, if they start at row `offset` of a matrix of `size`. */
function countUnitDiagonal({ rows, left }: Block, offset: number, size: number): number {
  return rows.filter(({ cells }, i) => {
    const startsAtDiagonal = cells.length - left === size - (offset + i);
    const diagonal = cells[startsAtDiagonal ? left : left + offset + i];
    return /^(1|100)([.,]0*)? ?%?$/.test(String(diagonal));
  }).length;
}

/**
 * A first or last row whose cells are mostly bad passes for a title or a note. Where that leaves a block wider than it
 * is tall, such rows are taken back in, so that their cells are named.
 */
function withBadRows({ rows }: Table, block: Block, margin: number): Block {
  const size =
    block.rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(isNumeral) + 1), 0) - block.left;
  const lacking = size - block.rows.length;
  if (lacking <= 0) return block;
  const first = rows.indexOf(block.rows[0]);
  const last = first + block.rows.length - 1;
  const countBad = (start: number, direction: number): number => {
    let count = 0;
    for (let at = start; count < lacking && rows[at] && hasBadCell(rows[at], block.left); at += direction) count++;
    return count;
  };
  const [badAbove, badBelow] = [countBad(first - 1, -1), countBad(last + 1, 1)];
  if (badAbove + badBelow < lacking) return block;

  // With a title above or a note below there is a choice, which the diagonal settles.
  let above = lacking - badBelow;
  for (let other = above + 1; other <= badAbove; other++) {
    if (countUnitDiagonal(block, other, size) > countUnitDiagonal(block, above, size)) above = other;
  }
  return blockOf(withHeader(rows, first - above, last + lacking - above), margin);
}

/** Throws a `StudyError` if the table has no numbers. */
export function findBlock(table: Table): Block {
  const starts = table.rows.filter(holdsCoefficients).map(({ cells }) => cells.findIndex(isFilled));
  if (starts.length === 0) refuseAt({ file: table.file }, 'has no rows of numbers; give a correlation matrix');
  const margin = starts.reduce((a, b) => Math.min(a, b));
  return withBadRows(table, blockOf(findRows(table, margin), margin), margin);
}
