// `model.market`: a table with one row for each asset.
import { distance } from 'fastest-levenshtein';
import { LIMITS } from '../../shared/fields/limits.js';
import { folded } from '../../shared/study/document.js';
import { show } from '../../shared/study/explain.js';
import { refuseAt, type Place } from '../../shared/study/places.js';
import { findColumns, plainHeading, readColumns, refuseRepeats, type Column, type Headed } from './columns.js';
import { isNumeral } from './numerals.js';
import { cellPlace, isFilled, type Cell, type Row, type Table } from './table.js';

/** The headings of each field, as `plainHeading` leaves them. The first column of names that is found gives the names. */
const HEADINGS: Readonly<Record<string, string>> = {
  names: 'name names assetname asset ticker symbol underlying stock security instrument company id code isin ric',
  spot: 'spot spots spotprice price s0 s last lastprice pxlast close closingprice level initialprice currentprice',
  volatility: 'volatility volatilities vol vols sigma σ impliedvol impliedvolatility iv atmvol annualvolatility',
  dividend: 'dividend dividends div divs dividendyield divyield divyld dvdyld dividendrate yield q',
  weights: 'weight weights basketweight w wt wgt weighting quantity qty',
  variance: 'variance v0',
  longVariance: 'longvariance',
  meanReversion: 'meanreversion',
  volOfVariance: 'volofvariance',
  spotVarianceCorrelation: 'spotvariancecorrelation',
  jumpIntensity: 'jumpintensity',
  jumpMean: 'jumpmean',
  jumpVolatility: 'jumpvolatility',
};

/** A row is a total if it is within this share of one. More allows for coarser rounding, and may refuse a true asset. */
const TOTAL_ROUNDING = 1e-3;

const FIELDS = new Map(
  Object.entries(HEADINGS).flatMap(([field, words]) => words.split(' ').map((word) => [word, field])),
);

/** The model's or contract's field that a heading stands for. */
export function marketField(heading: string): string | undefined {
  return FIELDS.get(plainHeading(heading));
}

export interface Market {
  readonly file: string;
  readonly assets: number;
  /** A list for each field that the table gives. */
  readonly fields: Readonly<Record<string, readonly Cell[]>>;
  /** Each column of names, such as companies and their tickers. */
  readonly labels: readonly (readonly string[])[];
  readonly notices: readonly string[];
  placeOf(field: string, asset?: number): Place;
}

/** Leaving out a misspelt column would price with a default in its place, so only columns unlike any other are left. */
function checkUnknown({ table, header, columns }: Headed, { heading, index }: Column): void {
  const plain = plainHeading(heading);
  const resembles = (word: string): boolean =>
    (word.length > 3 && distance(plain, word) <= word.length / 3) ||
    (/^(div|weight|yield)$/.test(word) && plain.includes(word));
  const [, meant] =
    [...FIELDS].find(([word, field]) => resembles(word) && !columns.some((c) => c.field === field)) ?? [];
  if (meant !== 'dividend' && meant !== 'weights' && meant !== 'spot' && meant !== 'volatility') return;
  const mend = `call it "${HEADINGS[meant].split(' ')[0]}" if that is what it holds, or else remove it`;
  refuseAt(cellPlace(table, header, index), `${show(heading)} is not a known heading; ${mend}`);
}

/** Under no known heading, a first column of text gives the names. */
function nameColumns({ columns, rows }: Headed): Column[] {
  const named = columns.filter(({ field }) => field === 'names');
  const [first] = columns;
  const isText =
    !first.field && rows.every(({ cells }) => isFilled(cells[first.index]) && !isNumeral(cells[first.index]));
  const rank = ({ heading }: Column): number => [...FIELDS.keys()].indexOf(plainHeading(heading));
  return named.length === 0 && isText ? [first] : named.sort((a, b) => rank(a) - rank(b));
}

function checkNames({ table, rows }: Headed, names: readonly string[], { index }: Column): void {
  const rowOf = new Map<string, number>();
  names.forEach((name, i) => {
    const [place, first] = [cellPlace(table, rows[i], index), rowOf.get(folded(name))];
    if (name === '') refuseAt(place, 'has no name; give the asset one, or remove the row');
    if (first) refuseAt(place, `${show(name)} is also in row ${first}; remove or rename one`);
    rowOf.set(folded(name), rows[i].number);
  });
}

/** "Total" is also a company, so the numbers must agree; a sum of two or more needs no such name to show. */
function endsInTotal(rows: readonly Row[], columns: readonly (readonly Cell[])[]): boolean {
  const isNamed = /^((grand |sub)?totals?|sum(me)?|average|mean|portfolio|basket)\b/i.test(
    String(rows.at(-1)?.cells.find(isFilled)),
  );
  const matches = (count: number) => (column: readonly Cell[]) => {
    const [last, ...others] = column.map((cell) => parseFloat(String(cell))).reverse();
    return Math.abs(others.reduce((total, x) => total + x, 0) / count - last) < TOTAL_ROUNDING * Math.abs(last);
  };
  if (isNamed) return columns.some(matches(1)) || (columns.every(matches(rows.length - 1)) && rows.length > 2);
  return rows.length > 2 && columns.length > 1 && columns.every(matches(1));
}

/** Throws a `StudyError` that names the row. */
export function interpretMarket(table: Table): Market {
  const headed = findColumns(table, marketField, 'name, spot, volatility, dividend and weight');
  const { header, columns, rows } = headed;
  const { file } = table;
  if (rows.length > LIMITS.assets) refuseAt({ file }, `has ${rows.length} assets, but the limit is ${LIMITS.assets}`);
  const named = nameColumns(headed);
  const numeric = columns.filter(({ field }) => field && field !== 'names');
  const unknown = columns.filter((column) => !column.field && !named.includes(column));
  for (const column of unknown) checkUnknown(headed, column);
  if (numeric.length === 0) refuseAt(cellPlace(table, header), 'has no column of numbers, such as spot or volatility');
  refuseRepeats(headed, numeric);

  const labels = named.map(({ index }) => rows.map(({ cells }) => String(cells[index] ?? '')));
  const values = readColumns(headed, numeric);
  if (endsInTotal(rows, values)) {
    refuseAt(cellPlace(table, rows[rows.length - 1]), 'looks like a total or an average, not an asset; remove the row');
  }
  if (named.length > 0) checkNames(headed, labels[0], named[0]);
  const columnOf = (field: string): Column | undefined =>
    field === 'names' ? named[0] : numeric.find((c) => c.field === field);
  return {
    file,
    assets: rows.length,
    fields: Object.fromEntries([
      ...labels.slice(0, 1).map((names) => ['names', names]),
      ...numeric.map(({ field }, i) => [field, values[i]]),
    ]),
    labels,
    notices:
      unknown.length > 0
        ? [`${file}: these columns are not used: ${unknown.map(({ heading }) => show(heading)).join(', ')}`]
        : [],
    placeOf: (field, asset) => cellPlace(table, asset === undefined ? header : rows[asset], columnOf(field)?.index),
  };
}
