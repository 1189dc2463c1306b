import { z } from 'zod';
import { refuse } from '../../errors.js';
import * as field from '../../fields/fields.js';
import { LIMITS } from '../../fields/limits.js';
import { dateList, dateRange, datesOf, isPast, pastDateNotices } from '../../fields/schedule.js';
import { tabulate } from '../../numerics/elementary.js';
import { TIME_RESOLUTION, type ContractDate } from '../../paths/timeline.js';
import type { Underlying } from './underlying.js';

export const dateFields = {
  maturity: field.time.describe('Years to expiry.'),
  exercise: z.enum(['european', 'bermudan', 'american']),
  dates: z
    .union([field.count(1, LIMITS.dates), dateList, dateRange])
    .optional()
    .describe('N for the times 0, T/N, ..., T, a list of times, or a range of them.'),
  firstExercise: field.date.optional().describe('No exercise before this time.'),
};

type DateSpec = z.output<z.ZodObject<typeof dateFields>>;

/** The dates of an American contract, or of a European average, that names none. */
export const DEFAULT_DATES = 64;

function listTimes(
  { maturity, exercise, dates }: DateSpec,
  history: Underlying['history'],
  notices: string[],
): readonly number[] {
  if (exercise === 'american' && history === 'dates') {
    refuse('contract.exercise', 'cannot be american where a window or knock-out is counted in dates; use bermudan');
  }
  if (typeof dates === 'object') {
    const path = ['contract', 'dates'];
    if (exercise === 'american') refuse(path, 'must be a count for american exercise; use bermudan for a list');
    const listed = datesOf(dates, path, notices);
    const late = listed.findIndex((time) => time > maturity * (1 + TIME_RESOLUTION));
    if (late >= 0) {
      const place = Array.isArray(dates) ? late : 'to';
      refuse([...path, place], `is ${listed[late]}, after the maturity ${maturity}; remove it or extend the maturity`);
    }
    const coming = listed.filter((time) => !isPast(time)).map((time) => Math.max(time, 0));
    if (coming.length === 0) refuse(path, 'are all in the past; give one from today on');
    notices.push(
      ...pastDateNotices(listed, path, history === 'dates' ? 'a window or knock-out starts afresh today' : ''),
    );
    return coming;
  }
  if (dates === undefined && (exercise === 'bermudan' || history === 'dates')) {
    refuse('contract.dates', 'is missing; give the number of periods, such as 12, or a list of times', 'missing');
  }
  const periods = dates ?? (exercise === 'european' && history !== 'steps' ? 1 : DEFAULT_DATES);
  return tabulate(periods + 1, (i) => maturity * (i / periods));
}

/** The contract's dates, in order. The last one always allows exercise. */
export function resolveDates(
  spec: DateSpec,
  history: Underlying['history'],
): { dates: ContractDate[]; warnings: string[]; notices: string[] } {
  const { maturity, exercise } = spec;
  const firstExercise = Math.max(spec.firstExercise ?? 0, 0);
  const notices = isPast(spec.firstExercise ?? 0)
    ? ['contract.firstExercise is in the past, so exercise is open from today.']
    : [];
  const slack = TIME_RESOLUTION * maturity;
  const added = { european: [maturity], bermudan: [], american: [firstExercise] }[exercise];
  const listed = listTimes(spec, history, notices);
  const last = exercise === 'bermudan' ? listed[listed.length - 1] : maturity;
  if (firstExercise > last + slack) refuse('contract.firstExercise', `is after the last date, ${last}; lower it`);

  const from = exercise === 'european' ? maturity : firstExercise;
  const dates = [...listed, ...added]
    .sort((a, b) => a - b)
    .map((time) => ({ time, canExercise: time >= from - slack }));
  const unused = `The last exercise date, ${last}, is before the maturity, ${maturity}, so the option ends then.`;
  return { dates, notices, warnings: last < maturity - slack ? [unused] : [] };
}
