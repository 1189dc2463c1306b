// A range of dates that starts on a date of the calendar steps through the calendar, which years alone cannot do.
import { dayAfter, type Calendar } from '../fields/calendar.js';
import type { Json } from '../fields/json.js';
import { LIMITS } from '../fields/limits.js';
import { parseDate, parseQuantity } from '../fields/quantities.js';
import { SAME_DATE } from '../fields/schedule.js';
import type { Document } from './document.js';

/**
 * The times of `{from, to, step}`, where `from` is a date and `step` is whole days or months, and whether the last
 * period is short; `to` is the range's end in years. Any other range is left to be stepped in years.
 */
export function calendarRange(
  { from, step, ...others }: Document,
  to: Json | undefined,
  calendar: Calendar,
): { times: number[]; endsShort: boolean } | undefined {
  const first = typeof from === 'string' ? parseDate(from) : undefined;
  const period = typeof step === 'string' ? parseQuantity(step) : undefined;
  const isWhole = period && ['M', 'D'].includes(period.suffix) && Number.isInteger(period.count) && period.count > 0;
  if (first === undefined || !isWhole || typeof to !== 'number' || Object.keys(others).length > 1) return undefined;
  if (to < calendar.yearsUntil(first)) return undefined;
  const times: number[] = [];
  // Each date is counted from the first, so that a short month does not move those after it.
  for (let periods = 0; periods <= LIMITS.dates; periods++) {
    const time = calendar.yearsUntil(dayAfter(first, { ...period, count: periods * period.count }));
    if (!(time < to - SAME_DATE)) return { times: [...times, to], endsShort: !(time <= to + SAME_DATE) };
    // Under 30/360, two days may be one time.
    if (time !== times.at(-1)) times.push(time);
  }
  return { times, endsShort: false };
}
