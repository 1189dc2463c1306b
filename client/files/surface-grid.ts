// A surface as a grid, with expiries down and strikes across or the other way round, and perhaps a column of assets.
import type { Calendar } from '../../shared/fields/calendar.js';
import { show } from '../../shared/study/explain.js';
import { refuseAt, type Place } from '../../shared/study/places.js';
import { marketField } from './market.js';
import { isNumeral, numeralReader } from './numerals.js';
import { isGap } from './quote-table.js';
import { cellPlace, isFilled, type Cell, type Row, type Table } from './table.js';
import { isTenorOrDate, readTimes, type PlacedCell, type Time } from './times.js';

/** One implied volatility. */
export interface SurfaceQuote {
  readonly label: string;
  readonly time: Time;
  /** A number, or a percentage of the spot. */
  readonly strike: Cell;
  readonly volatility: Cell;
  readonly places: Readonly<Record<'time' | 'strike' | 'volatility', Place>>;
}

export interface SurfaceQuotes {
  readonly quotes: readonly SurfaceQuote[];
  /** Whether a heading says that plain strikes are relative to the spot. */
  readonly saysMoneyness: boolean;
  readonly notices: readonly string[];
}

/** Plain numbers beyond this along a side are strikes, not years. */
const MOST_YEARS = 30;

const AXIS_NAME = /strike|moneyness|\bk\b|expir|tenor|maturit|time|date|years|days|months|\bt\b/i;

const isAtTheMoney = (cell: Cell): boolean => /^atm$/i.test(String(cell));
const isAxisLabel = (cell: Cell): boolean => isNumeral(cell) || isTenorOrDate(cell) || isAtTheMoney(cell);

/** The first row with two labels of an axis and a row of numbers under it. A title may hold a date, or a spot and a rate. */
function findHeader(table: Table): number {
  const { rows } = table;
  const found = rows.findIndex(({ cells }, i) => {
    const labels = cells.slice(cells.findIndex(isAxisLabel));
    return labels.length > 1 && labels.every(isAxisLabel) && rows[i + 1]?.cells.some(isAxisLabel);
  });
  if (found >= 0) return found;
  refuseAt(
    cellPlace(table, rows[0]),
    'is not a surface; give a grid of expiries and strikes, or columns headed expiry, strike and volatility',
  );
}

/** Whether expiries run across. The cells tell if they can, and else the corner, as in "strike \ expiry". */
function areTimesAcross(across: readonly Cell[], down: readonly Cell[], corner: string): boolean | undefined {
  const isStrike = (cell: Cell): boolean => String(cell).endsWith('%') || isAtTheMoney(cell);
  const isLarge = (cell: Cell): boolean => parseFloat(String(cell)) > MOST_YEARS;
  if (across.some(isTenorOrDate) !== down.some(isTenorOrDate)) return across.some(isTenorOrDate);
  if (across.some(isStrike) !== down.some(isStrike)) return down.some(isStrike);
  if (across.some(isLarge) !== down.some(isLarge) && !/days|months/i.test(corner)) return down.some(isLarge);
  const [named] = AXIS_NAME.exec(corner) ?? [];
  return named === undefined ? undefined : /strike|moneyness|^k$/i.test(named);
}

/** The rows of quotes, without the notes under them. */
function bodyOf(rows: readonly Row[]): Row[] {
  const isNote = ({ cells }: Row): boolean => cells.filter(isFilled).length === 1 || !cells.some(isNumeral);
  return rows.slice(0, rows.findLastIndex((row) => !isNote(row)) + 1);
}

/** Throws a `StudyError` that names the cell. */
export function readGrid(table: Table, calendar: Calendar | undefined): SurfaceQuotes {
  const at = findHeader(table);
  const [header, body] = [table.rows[at], bodyOf(table.rows.slice(at + 1))];
  const left = header.cells.findIndex(isAxisLabel);
  if (left === 0 || body.length === 0) {
    refuseAt(
      cellPlace(table, header),
      'is not the head of a grid; give a corner cell, and then a strike for each column',
    );
  }
  const long = body.find(({ cells }) => cells.length > header.cells.length);
  if (long)
    refuseAt(cellPlace(table, long, header.cells.length), 'has no heading above it; add one or remove the cell');
  const assetColumn = header.cells.slice(0, left - 1).findIndex((cell) => marketField(String(cell)) === 'names');
  const placed = (row: Row, column: number): PlacedCell => ({
    cell: row.cells[column] ?? '',
    place: cellPlace(table, row, column),
  });
  const across = header.cells.slice(left).map((_, j) => placed(header, left + j));
  const down = body.map((row) => placed(row, left - 1));

  const corner = String(header.cells[left - 1]);
  // A heading that should be a strike would otherwise pass for the corner, and its volatilities for years.
  const hasMoreSides = body[0].cells
    .slice(0, left - 1)
    .some((cell, column) => column !== assetColumn && isAxisLabel(cell));
  if (hasMoreSides && !AXIS_NAME.test(corner)) {
    refuseAt(cellPlace(table, header, left - 1), `is ${show(corner)}, but must be a strike or an expiry`);
  }
  const words = [...table.rows.slice(0, at).flatMap(({ cells }) => cells), corner].join(' ');
  if (/\bdeltas?\b|forward moneyness|% of (the )?f(or)?w(ar)?d|\bK ?\/ ?F\b/i.test(words)) {
    refuseAt(
      cellPlace(table, header),
      'seems to be by delta or by the forward; give strikes, or strikes over the spot',
    );
  }
  const [acrossCells, downCells] = [across, down].map((side) => side.map(({ cell }) => cell));
  const timesAcross = areTimesAcross(acrossCells, downCells, corner);
  const [timeCells, strikeCells] = timesAcross ? [across, down] : [down, across];
  const times = readTimes(table, corner, timeCells, calendar);

  const readNumeral = numeralReader(
    table,
    [header, ...body].flatMap(({ cells }) => cells),
  );
  function read({ cell, place }: PlacedCell, what: string): Cell {
    const reading = readNumeral(cell) ?? { message: `is ${show(cell)}, but must be a number` };
    return typeof reading === 'object' ? refuseAt(place, `the ${what} ${reading.message}`) : reading;
  }
  const strikes = strikeCells.map((strike) => (isAtTheMoney(strike.cell) ? '100%' : read(strike, 'strike')));
  const quotes = body.flatMap((row, i) =>
    across.flatMap((_, j) => {
      const quote = placed(row, left + j);
      if (isGap(quote.cell)) return [];
      const [t, k] = timesAcross ? [j, i] : [i, j];
      const label =
        assetColumn < 0
          ? ''
          : String(row.cells[assetColumn]) ||
            refuseAt(cellPlace(table, row, assetColumn), 'is empty; name the asset in every row');
      const places = { time: timeCells[t].place, strike: strikeCells[k].place, volatility: quote.place };
      return [{ label, time: times[t], strike: strikes[k], volatility: read(quote, 'volatility'), places }];
    }),
  );
  const arePerCent = /%|per ?cent|points/i.test(words) && quotes.every(({ volatility }) => Number(volatility) > 1);
  return {
    quotes: arePerCent ? quotes.map((quote) => ({ ...quote, volatility: `${quote.volatility}%` })) : quotes,
    saysMoneyness: /moneyness|% of (the )?spot|strikes? (\(|in )?%|\bK ?\/ ?S/i.test(words),
    notices:
      timesAcross === undefined ? [`${table.file}: the rows are taken for expiries, and the columns for strikes`] : [],
  };
}
