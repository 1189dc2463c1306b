// Lists of dates as people write them: one by one, or from a first to a last.
import { z } from 'zod';
import { fieldName, refuse, type FieldPath } from '../errors.js';
import { tabulate } from '../numerics/elementary.js';
import * as field from './fields.js';
import { LIMITS } from './limits.js';

/** Times within this many years are one date. */
export const SAME_DATE = 1e-9;

export const dateList = z
  .array(field.date)
  .min(1)
  .max(LIMITS.dates)
  .refine(field.isIncreasing, 'must increase; sort them and drop repeats');

export const dateRange = z.strictObject({
  from: field.date,
  to: field.date,
  step: field.time.positive().optional().describe('In months from a date of the calendar, it is in calendar months.'),
  count: field.count(1, LIMITS.dates).optional().describe('Evenly spaced dates, both ends included.'),
});

export const schedule = z.union([field.date, dateList, dateRange]);

export type ScheduleSpec = z.output<typeof schedule>;

export const SHORT_LAST_PERIOD = 'ends between two steps, so its last period is short';

/** A schedule's dates, in order. What is worth a notice joins `notices`. */
export function datesOf(spec: ScheduleSpec, path: FieldPath, notices: string[]): readonly number[] {
  if (typeof spec === 'number') return [spec];
  if (Array.isArray(spec)) return spec;
  const { from, to, step, count } = spec;
  if (step === undefined && count === undefined) refuse([...path, 'step'], 'is missing; give step or count', 'missing');
  if (step !== undefined && count !== undefined) refuse(path, 'has both step and count; remove one');
  if (to < from - SAME_DATE) refuse([...path, 'to'], 'is before from; swap them');
  if (to - from <= SAME_DATE) {
    return (count ?? 1) === 1
      ? [from]
      : refuse([...path, 'count'], `is ${count}, but from and to are one date; make it 1`);
  }
  if (count === 1) refuse([...path, 'count'], 'is 1, but from and to are both dates; give 2 or more');
  if (count !== undefined)
    return tabulate(count, (i) => (i === count - 1 ? to : from + ((to - from) * i) / (count - 1)));

  const length = step as number;
  const periods = Math.ceil((to - from - SAME_DATE) / length);
  if (periods >= LIMITS.dates) refuse([...path, 'step'], `makes more than ${LIMITS.dates} dates; use a longer one`);
  if (from + periods * length > to + SAME_DATE) notices.push(`${fieldName(path)} ${SHORT_LAST_PERIOD}.`);
  return [...tabulate(periods, (i) => from + i * length), to];
}

/** Today is not past. */
export function isPast(date: number): boolean {
  return date < -SAME_DATE;
}

/** The notice that some of a field's dates are dropped, if any are. `mend` says what must then stand for them. */
export function pastDateNotices(dates: readonly number[], path: FieldPath, mend = ''): string[] {
  const past = dates.filter(isPast).length;
  const which = past === 1 ? '1 date in the past, which is' : `${past} dates in the past, which are`;
  return past === 0 ? [] : [`${fieldName(path)} has ${which} dropped${mend && `; ${mend}`}.`];
}
