// Turns the dates of the calendar into years from today. A day is its number from 1970-01-01.
import { DAY_MILLISECONDS, DAYS_A_YEAR, type Quantity } from './quantities.js';

export const DAY_COUNTS = ['actual/365', 'actual/360', '30/360', 'actual/actual'] as const;

export type DayCount = (typeof DAY_COUNTS)[number];

function partsOf(day: number): { year: number; month: number; date: number } {
  const time = new Date(day * DAY_MILLISECONDS);
  return { year: time.getUTCFullYear(), month: time.getUTCMonth(), date: time.getUTCDate() };
}

/** Months count from 0, and may run over into other years. */
function dayOf(year: number, month: number, date: number): number {
  return new Date(0).setUTCFullYear(year, month, date) / DAY_MILLISECONDS;
}

/** The bond basis: a 31st counts as the 30th at the start, and at the end if the start then is one. */
function thirtyDayMonths(from: number, to: number): number {
  if (to < from) return -thirtyDayMonths(to, from);
  const [start, end] = [partsOf(from), partsOf(to)];
  const startDate = Math.min(start.date, 30);
  const endDate = startDate === 30 ? Math.min(end.date, 30) : end.date;
  return (360 * (end.year - start.year) + 30 * (end.month - start.month) + endDate - startDate) / 360;
}

/** ISDA's: each day is a share of its own calendar year. */
function actualYears(from: number, to: number): number {
  const [start, end] = [from, to].map((day) => {
    const { year } = partsOf(day);
    const [first, next] = [dayOf(year, 0, 1), dayOf(year + 1, 0, 1)];
    return { year, share: (day - first) / (next - first) };
  });
  return end.year - start.year + (end.share - start.share);
}

const YEARS_BETWEEN: Record<DayCount, (from: number, to: number) => number> = {
  'actual/365': (from, to) => (to - from) / DAYS_A_YEAR,
  'actual/360': (from, to) => (to - from) / 360,
  '30/360': thirtyDayMonths,
  'actual/actual': actualYears,
};

export class Calendar {
  constructor(
    readonly today: number,
    readonly dayCount: DayCount = 'actual/365',
  ) {}

  /** Negative for a day in the past. */
  yearsUntil(day: number): number {
    return YEARS_BETWEEN[this.dayCount](this.today, day);
  }

  /** The date, as in 2027-06-18, that lies exactly that many years from today, if one does. */
  dateAt(years: number): string | undefined {
    const guess = this.today + Math.round(years * (this.dayCount === 'actual/360' ? 360 : 365.25));
    // Leap days and short months move a date from its guess by a few days, and by one more every four years.
    const most = 4 + Math.ceil(Math.abs(years) / 4);
    for (let day = guess - most; day <= guess + most; day++) {
      if (Math.abs(this.yearsUntil(day) - years) < 1e-9) return new Date(day * DAY_MILLISECONDS).toJSON().slice(0, 10);
    }
    return undefined;
  }
}

/** The day that is a whole number of days or calendar months later. A month that is too short gives its last day. */
export function dayAfter(day: number, { count, suffix }: Quantity): number {
  if (suffix === 'D') return day + count;
  const { year, month, date } = partsOf(day);
  return Math.min(dayOf(year, month + count, date), dayOf(year, month + count + 1, 0));
}
