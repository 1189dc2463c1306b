// A curve as a table: a column of times, and one of quotes or one for each asset.
import type { Calendar } from '../../shared/fields/calendar.js';
import { SAME_DATE } from '../../shared/fields/schedule.js';
import { show } from '../../shared/study/explain.js';
import { CASH_DIVIDENDS } from '../../shared/study/guesses.js';
import { refuseAt, type Place } from '../../shared/study/places.js';
import { findColumns, readColumns, type Column, type Headed } from './columns.js';
import {
  assetColumnOf,
  byLabel,
  headingReader,
  isGap,
  labelsIn,
  timeColumnOf,
  timesIn,
  unusedNotices,
  type QuoteTable,
  type Sourced,
} from './quote-table.js';
import { cellPlace, type Cell, type Table } from './table.js';
import type { Time } from './times.js';

interface Kind {
  /** The key of the study's curve. */
  readonly key: string;
  /** As `plainHeading` leaves them. */
  readonly headings: string;
  /** What they are taken for, where the heading does not say. */
  readonly assumed?: string;
}

/** Each field's kinds of quote, by a name that tells `readColumns` their size. Of several columns, the first kind is used. */
const KINDS = {
  rate: {
    factor: { key: 'discountFactors', headings: 'discountfactor discountfactors df discount' },
    'zero rate': { key: 'zeroRates', headings: 'zerorate zerorates zero zeros zeroyield spotrate zerocouponrate zc' },
    'forward rate': { key: 'values', headings: 'forwardrate forwardrates forward fwd fwdrate' },
    rate: {
      key: 'zeroRates',
      headings: 'rate rates interestrate yield r',
      assumed: 'continuously compounded zero rates',
    },
  },
  volatility: {
    implied: {
      key: 'implied',
      headings: 'implied impliedvol impliedvols impliedvolatility iv atm atmvol atmvolatility',
    },
    forward: { key: 'values', headings: 'forwardvol forwardvolatility fwdvol' },
    volatility: { key: 'implied', headings: 'volatility vol vols sigma', assumed: 'implied volatilities' },
  },
  dividend: {
    'dividend yield': { key: 'values', headings: 'dividendyield divyield yield q' },
    dividend: { key: 'values', headings: 'dividend dividends div', assumed: 'continuous yields, not cash' },
  },
  forwards: { forward: { key: 'values', headings: 'forward forwards fwd forwardprice future futures price' } },
} satisfies Record<string, Record<string, Kind>>;

export type CurveField = keyof typeof KINDS;

/** Headings of other tables, which a curve would misread. */
const FOREIGN: Record<string, [headings: string, mend: string]> = {
  cash: ['amount amounts cash exdate exdividenddate', CASH_DIVIDENDS],
  strike: ['strike strikes moneyness', 'for a smile, use type local-volatility with model.surface'],
};

interface Point {
  readonly label: string;
  readonly time: Time;
  readonly quote: Cell;
  readonly timePlace: Place;
  readonly place: Place;
}

function curveOf(points: readonly Point[], key: string, file: string): Sourced {
  const sorted = points.toSorted((a, b) => a.time.years - b.time.years);
  sorted.forEach(({ time, timePlace }, i) => {
    if (i === 0 || time.years - sorted[i - 1].time.years > SAME_DATE) return;
    refuseAt(timePlace, `${show(time.written)} is also the time in row ${sorted[i - 1].timePlace.row}; remove one`);
  });
  return {
    value: { times: sorted.map(({ time }) => time.written), [key]: sorted.map(({ quote }) => quote) },
    placeOf: ([list, i]) => (typeof i === 'number' ? sorted[i][list === 'times' ? 'timePlace' : 'place'] : { file }),
  };
}

/** The column of the best kind of quote; or else every column without a known heading, each as an asset's. */
function quoteColumns(headed: Headed, field: CurveField): { kind: Kind; columns: Column[]; areAssets: boolean } {
  const { table, header, columns } = headed;
  const kinds = Object.entries<Kind>(KINDS[field]);
  for (const { field: found = '', heading, index } of columns) {
    if (found in FOREIGN)
      refuseAt(cellPlace(table, header, index), `${show(heading)} is no part of a curve; ${FOREIGN[found][1]}`);
  }
  for (const [name, kind] of kinds) {
    const [first, second] = columns.filter((column) => column.field === name);
    if (second)
      refuseAt(
        cellPlace(table, header, second.index),
        `${show(second.heading)} repeats ${show(first.heading)}; remove one, or head each with its asset`,
      );
    if (first) return { kind, columns: [first], areAssets: false };
  }
  const [name, kind] = kinds[kinds.length - 1];
  const others = columns.filter((column) => !column.field).map((column) => ({ ...column, field: name }));
  if (others.length > 0 && field !== 'rate' && !assetColumnOf(headed))
    return { kind, columns: others, areAssets: true };
  const wanted = kinds.map(([, { headings }]) => show(headings.split(' ')[0])).join(' or ');
  refuseAt(cellPlace(table, header), `has no column of quotes; head one ${wanted}`);
}

/** Rows may come in any order, and one without a quote is skipped. Throws a `StudyError` that names the row. */
export function interpretCurves(table: Table, field: CurveField, calendar: Calendar | undefined): QuoteTable<Sourced> {
  const headings = [
    ...Object.entries<Kind>(KINDS[field]).map(([name, kind]) => [name, kind.headings]),
    ...Object.entries(FOREIGN).map(([name, [words]]) => [name, words]),
  ];
  const headed = findColumns(table, headingReader(Object.fromEntries(headings)), 'tenor or date, and the quotes');
  const { kind, columns, areAssets } = quoteColumns(headed, field);
  const [timeColumn, assetColumn] = [
    timeColumnOf(headed, calendar, 'times; head one "tenor" or "date"'),
    assetColumnOf(headed),
  ];
  const [times, labels] = [timesIn(headed, timeColumn, calendar), labelsIn(headed, assetColumn)];

  const points = columns.flatMap((column) => {
    const filled = [...headed.rows.keys()].filter((i) => !isGap(headed.rows[i].cells[column.index]));
    const rows = filled.map((i) => headed.rows[i]);
    const [quotes] = readColumns({ ...headed, rows }, [column]);
    return filled.map((i, k) => ({
      label: areAssets ? column.heading.replace(/ ?(\(.*\)|%)$/, '') : labels[i],
      time: times[i],
      quote: quotes[k],
      timePlace: cellPlace(table, rows[k], timeColumn.index),
      place: cellPlace(table, rows[k], column.index),
    }));
  });
  if (points.length === 0) refuseAt(cellPlace(table, headed.header), 'has no quote under it');
  const gaps = columns.length * headed.rows.length - points.length;
  return {
    file: table.file,
    assets: byLabel(points).map(({ label, data }) => ({ label, data: curveOf(data, kind.key, table.file) })),
    notices: [
      ...(gaps > 0 ? [`${table.file}: ${gaps} of its quotes ${gaps === 1 ? 'is' : 'are'} missing, and left out`] : []),
      ...(kind.assumed ? [`${table.file}: the quotes are taken for ${kind.assumed}`] : []),
      ...(areAssets ? [] : unusedNotices(headed, [timeColumn, assetColumn, ...columns])),
    ],
  };
}
