// Times as spreadsheets write them: years, tenors, and dates in any spelling that has only one meaning.
import { Calendar } from '../../shared/fields/calendar.js';
import { DATE_MEND, DAY_MILLISECONDS, parseDate, parseQuantity, valueOf } from '../../shared/fields/quantities.js';
import { show } from '../../shared/study/explain.js';
import { PlacedError, type Place, type PlacedIssue } from '../../shared/study/places.js';
import { numeralReader } from './numerals.js';
import type { Cell, Table } from './table.js';

export interface Time {
  /** As a study takes it: years, a tenor such as `6M`, or an ISO date. */
  readonly written: Cell;
  /** From today, for sorting. */
  readonly years: number;
}

export interface PlacedCell {
  readonly cell: Cell;
  readonly place: Place;
}

/** Excel counts days from 1899-12-30. Only these, from 1982 to 2119, are taken for dates. */
const SERIAL = { least: 30_000, most: 80_000, of1970: 25_569 };

/** A plain number beyond this is more likely days or months than years. */
const MOST_PLAIN_YEARS = 60;

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const TIME_OF_DAY = /[T ]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|[-+]\d\d:?\d\d)?$/i;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const NUMERIC_DATE = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/;

type Order = 'day first' | 'month first';

const bare = (cell: Cell): string =>
  String(cell).normalize('NFKC').replace(/^'/, '').replace(TIME_OF_DAY, '').replace(WEEKDAY, '');

function isoDate(year: string, month: string | number, day: string): string | undefined {
  const date = [year.padStart(4, '20'), String(month).padStart(2, '0'), day.padStart(2, '0')].join('-');
  return parseDate(date) === undefined ? undefined : date;
}

/** A date whose spelling alone settles it: year first, with the month's name, or as Excel's count of days. */
function plainDate(text: string): string | undefined {
  const [, year, month, day] =
    /^(\d{4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})[日.]?$/.exec(text) ??
    /^((?:19|20)\d\d)(\d\d)(\d\d)$/.exec(text) ??
    [];
  if (year) return isoDate(year, month, day);
  const serial = /^\d{5}([.,]0*)?$/.test(text) ? parseInt(text) : NaN;
  if (serial >= SERIAL.least && serial <= SERIAL.most)
    return new Date((serial - SERIAL.of1970) * DAY_MILLISECONDS).toJSON().slice(0, 10);

  const parts =
    text
      .toLowerCase()
      .replace(/(?<=\d)(st|nd|rd|th)\b/, '')
      .match(/[a-z]+|\d+/g) ?? [];
  const named = 1 + MONTHS.findIndex((name) => parts.some((part) => part.length >= 3 && name.startsWith(part)));
  const [first, second] = parts.filter((part) => /\d/.test(part));
  if (parts.length !== 3 || !named || !second) return undefined;
  if (first.length === 4) return isoDate(first, named, second);
  return second.length % 2 === 0 ? isoDate(second, named, first) : undefined;
}

/** A date such as 03/04/2027 under each order in which it is one. With dots, the day comes first wherever they are used. */
function numericDates(text: string): Partial<Record<Order, string>> {
  const [, first, mark, second, year] = NUMERIC_DATE.exec(text) ?? [];
  if (!year) return {};
  return {
    'day first': isoDate(year, second, first),
    'month first': mark === '.' ? undefined : isoDate(year, first, second),
  };
}

function tenorOf(text: string): string | undefined {
  if (/^(o\/?n|overnight)$/i.test(text)) return '1D';
  const short = text
    .replace(/(?<=\d) ?(?:(d)ays?|(w)(?:ee)?ks?|(m)(?:o|onth|th)s?|(y)(?:ea)?rs?)\b/gi, '$1$2$3$4')
    .replace(/(?<=\d),(?=\d)/, '.');
  const suffix = parseQuantity(short)?.suffix;
  return suffix === 'M' || suffix === 'D' ? short : undefined;
}

/** Whether a cell is a tenor or a date, rather than a plain number or other text. */
export function isTenorOrDate(cell: Cell): boolean {
  const text = bare(cell);
  return !/^\d{5}([.,]0*)?$/.test(text) && Boolean(tenorOf(text) ?? plainDate(text) ?? NUMERIC_DATE.test(text));
}

/** The order that the dates show, if some can be read in only one and none in only the other. */
function orderOf(cells: readonly PlacedCell[]): Order | undefined {
  const readings = cells.map(({ cell }) => numericDates(bare(cell)));
  const needs = (order: Order, other: Order): boolean => readings.some((dates) => dates[order] && !dates[other]);
  const [dayFirst, monthFirst] = [needs('day first', 'month first'), needs('month first', 'day first')];
  return dayFirst === monthFirst ? undefined : dayFirst ? 'day first' : 'month first';
}

/**
 * Reads the times of one column or row. `heading` may give plain numbers a unit, as in "Tenor (days)". Without a
 * calendar, dates still sort among themselves. Throws a `StudyError` with every cell that is at fault.
 */
export function readTimes(
  table: Table,
  heading: string,
  cells: readonly PlacedCell[],
  calendar = new Calendar(0),
): Time[] {
  const order = orderOf(cells);
  const readNumber = numeralReader(
    table,
    table.rows.flatMap((row) => row.cells),
  );
  const unit = /days|\bdte\b/i.test(heading) ? 'D' : /weeks/i.test(heading) ? 'W' : /months/i.test(heading) ? 'M' : '';

  function read(cell: Cell): Cell | { message: string } {
    const text = bare(cell);
    const clear = tenorOf(text) ?? plainDate(text);
    if (clear) return clear;
    const dates = numericDates(text);
    const { 'day first': dayFirst, 'month first': monthFirst } = dates;
    if (dayFirst || monthFirst) {
      const date = order
        ? dates[order]
        : dayFirst && monthFirst && dayFirst !== monthFirst
          ? undefined
          : (dayFirst ?? monthFirst);
      return (
        date ?? { message: `may be ${dayFirst} or ${monthFirst}, and the other dates do not settle it; ${DATE_MEND}` }
      );
    }
    const number = readNumber(cell);
    if (typeof number !== 'number')
      return { message: 'is not a time; give years, a tenor such as 6M, or a date such as 2027-06-18' };
    if (unit) return `${number}${unit}`;
    return number <= MOST_PLAIN_YEARS
      ? number
      : { message: `would be ${number} years; write ${number}D for days, ${number}M for months or ${number}Y` };
  }

  const issues: PlacedIssue[] = [];
  const times = cells.map(({ cell, place }) => {
    const written = read(cell);
    if (typeof written === 'number') return { written, years: written };
    if (typeof written === 'object') {
      issues.push({ path: [], message: `${show(cell)} ${written.message}`, ...place });
      return { written: '', years: NaN };
    }
    const [day, tenor] = [parseDate(written), parseQuantity(written)];
    return { written, years: tenor ? valueOf(tenor) : calendar.yearsUntil(day as number) };
  });
  if (issues.length > 0) throw new PlacedError(issues);
  return times;
}
