// A term sheet's events, date by date.
import type { Dates, SheetEvent, SheetTerms } from './sheet-terms.js';

/** In years. Times closer than this are one date. */
export const SAME_DATE = 1e-9;

/** An event on one of its dates, with its `values` for that date. */
export interface Occurrence {
  readonly event: SheetEvent;
  readonly values: Readonly<Record<string, number>>;
}

export function listDates(dates: Dates, schedules: SheetTerms['schedules'] = {}): readonly number[] {
  if (typeof dates === 'number') return [dates];
  if (typeof dates === 'string') return listDates(schedules[dates]);
  if (!('from' in dates)) return dates;
  const { from, to } = dates;
  const count = 'count' in dates ? dates.count : Math.round((to - from) / dates.step) + 1;
  return Array.from({ length: count }, (_, i) => from + ((to - from) * i) / Math.max(count - 1, 1));
}

/** Dates in increasing order, each with its events in the order of the sheet. */
export function calendarOf({ events, schedules }: SheetTerms): { time: number; occurrences: Occurrence[] }[] {
  const calendar: { time: number; occurrences: Occurrence[] }[] = [];
  for (const event of events) {
    listDates(event.dates, schedules).forEach((time, i) => {
      const values = Object.fromEntries(Object.entries(event.values ?? {}).map(([name, list]) => [name, list[i]]));
      const date = calendar.find((known) => Math.abs(known.time - time) <= SAME_DATE);
      if (date) date.occurrences.push({ event, values });
      else calendar.push({ time, occurrences: [{ event, values }] });
    });
  }
  return calendar.sort((a, b) => a.time - b.time);
}
