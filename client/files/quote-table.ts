// What the tables of curves, dividends and surfaces share: their columns of assets and times, and what they give.
import type { FieldPath } from '../../shared/errors.js';
import type { Calendar } from '../../shared/fields/calendar.js';
import type { Json } from '../../shared/fields/json.js';
import { folded } from '../../shared/study/document.js';
import { show } from '../../shared/study/explain.js';
import { refuseAt, type Place } from '../../shared/study/places.js';
import { plainHeading, type Column, type Headed } from './columns.js';
import { marketField } from './market.js';
import { cellPlace, isFilled, type Cell } from './table.js';
import { isTenorOrDate, readTimes, type Time } from './times.js';

/** A field's value, and the place of the entry with the given further keys. */
export interface Sourced {
  readonly value: Json;
  placeOf(rest: FieldPath): Place;
}

/** What a table says of one asset. `label` is '' where the table names none. */
export interface Labelled<T> {
  readonly label: string;
  readonly data: T;
}

export interface QuoteTable<T> {
  readonly file: string;
  readonly assets: readonly Labelled<T>[];
  readonly notices: readonly string[];
}

const TIME_HEADINGS =
  'time times t tenor term maturity maturitydate expiry expiries expirydate expiration expirationdate date enddate pillar years days months dte daystoexpiry timetoexpiry timetomaturity';

/** Tells what a heading stands for: `asset`, or one of the given fields, each with its headings as `plainHeading` leaves them. */
export function headingReader(fields: Readonly<Record<string, string>>): (heading: string) => string | undefined {
  const entries = Object.entries({ time: TIME_HEADINGS, ...fields });
  const known = new Map(entries.flatMap(([field, words]) => words.split(' ').map((word) => [word, field])));
  return (heading) => known.get(plainHeading(heading)) ?? (marketField(heading) === 'names' ? 'asset' : undefined);
}

/** No quote, as spreadsheets and data feeds mark it. */
export const isGap = (cell: Cell | undefined): boolean =>
  !isFilled(cell) || /^([-–—]+|#?n\/?a\b.*|nan|null|none)$/i.test(String(cell));

export function columnOf({ table, header, columns }: Headed, field: string, wanted: string): Column {
  return (
    columns.find((column) => column.field === field) ?? refuseAt(cellPlace(table, header), `has no column of ${wanted}`)
  );
}

/** Of a column of tenors and one of dates, the dates are exact, but need a calendar. */
export function timeColumnOf(headed: Headed, calendar: Calendar | undefined, wanted: string): Column {
  const holdsDates = ({ index }: Column): boolean => {
    const cell = headed.rows[0].cells[index] ?? '';
    return isTenorOrDate(cell) && /\d{4}|\d[-/]/.test(String(cell));
  };
  const preferred = headed.columns.find(
    (column) => column.field === 'time' && holdsDates(column) === Boolean(calendar),
  );
  return preferred ?? columnOf(headed, 'time', wanted);
}

export function timesIn({ table, rows }: Headed, { index, heading }: Column, calendar: Calendar | undefined): Time[] {
  const cells = rows.map((row) => ({ cell: row.cells[index] ?? '', place: cellPlace(table, row, index) }));
  return readTimes(table, heading, cells, calendar);
}

/** Of several columns of names, a ticker is the likeliest to be spelt alike everywhere. */
export function assetColumnOf({ columns }: Headed): Column | undefined {
  const named = columns.filter(({ field }) => field === 'asset');
  return named.find(({ heading }) => /ticker|symbol|underlying/i.test(heading)) ?? named[0];
}

/** Each row's asset; '' where there is no such column. */
export function labelsIn({ table, rows }: Headed, column: Column | undefined): string[] {
  return rows.map((row) => {
    if (!column) return '';
    const label = String(row.cells[column.index] ?? '');
    return (
      label ||
      refuseAt(cellPlace(table, row, column.index), `${show(column.heading)} is empty; name the asset in every row`)
    );
  });
}

/** The form in which assets' names are compared: without full-width letters, a final dot, or letter case. */
export function plainName(name: string): string {
  return folded(name.normalize('NFKC').replace(/\.$/, ''));
}

/** Groups items by asset, in the order of appearance. */
export function byLabel<T extends { readonly label: string }>(items: readonly T[]): Labelled<T[]>[] {
  const groups = new Map<string, Labelled<T[]>>();
  for (const item of items) {
    const group = groups.get(plainName(item.label)) ?? { label: item.label, data: [] };
    group.data.push(item);
    groups.set(plainName(item.label), group);
  }
  return [...groups.values()];
}

export function unusedNotices({ table, columns }: Headed, used: readonly (Column | undefined)[]): string[] {
  const unused = columns.filter((column) => !used.includes(column)).map(({ heading }) => show(heading));
  return unused.length > 0 ? [`${table.file}: these columns are not used: ${unused.join(', ')}`] : [];
}
