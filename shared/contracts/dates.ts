import { z } from 'zod';
import { refuse } from '../errors.js';
import * as field from '../fields/fields.js';
import { LIMITS } from '../fields/limits.js';
import { tabulate } from '../numerics/elementary.js';
import { TIME_RESOLUTION, type ContractDate } from '../paths/timeline.js';
import type { Underlying } from './contract.js';

export const dateFields = {
  maturity: field.time.describe('Years to expiry.'),
  exercise: z.enum(['european', 'bermudan', 'american']),
  dates: z
    .union([
      field.count(1, LIMITS.dates),
      z
        .array(field.time)
        .min(1)
        .max(LIMITS.dates)
        .refine(field.isIncreasing, 'must increase; sort them and drop repeats'),
    ])
    .optional()
    .describe('N for the times 0, T/N, ..., T, or a list of times.'),
  firstExercise: field.time.optional().describe('No exercise before this time.'),
};

type DateSpec = z.output<z.ZodObject<typeof dateFields>>;

/** The dates of an American contract, or of a European average, that names none. */
export const DEFAULT_DATES = 64;

function listTimes({ maturity, exercise, dates }: DateSpec, history: Underlying['history']): number[] {
  if (exercise === 'american' && history === 'dates') {
    refuse('contract.exercise', 'cannot be american where a window or knock-out is counted in dates; use bermudan');
  }
  if (Array.isArray(dates)) {
    if (exercise === 'american')
      refuse('contract.dates', 'must be a count for american exercise; use bermudan for a list');
    const late = dates.findIndex((time) => time > maturity * (1 + TIME_RESOLUTION));
    if (late >= 0)
      refuse(
        ['contract', 'dates', late],
        `is ${dates[late]}, after the maturity ${maturity}; remove it or extend the maturity`,
      );
    return dates;
  }
  if (dates === undefined && (exercise === 'bermudan' || history === 'dates')) {
    refuse('contract.dates', 'is missing; give the number of periods, such as 12, or a list of times', 'missing');
  }
  const periods = dates ?? (exercise === 'european' && history === 'none' ? 1 : DEFAULT_DATES);
  return tabulate(periods + 1, (i) => maturity * (i / periods));
}

/** The contract's dates, in order. The last one always allows exercise. */
export function resolveDates(
  spec: DateSpec,
  history: Underlying['history'],
): { dates: ContractDate[]; warnings: string[] } {
  const { maturity, exercise, firstExercise = 0 } = spec;
  const slack = TIME_RESOLUTION * maturity;
  const added = { european: [maturity], bermudan: [], american: [firstExercise] }[exercise];
  const listed = listTimes(spec, history);
  const last = exercise === 'bermudan' ? listed[listed.length - 1] : maturity;
  if (firstExercise > last + slack) refuse('contract.firstExercise', `is after the last date, ${last}; lower it`);

  const from = exercise === 'european' ? maturity : firstExercise;
  const dates = [...listed, ...added]
    .sort((a, b) => a - b)
    .map((time) => ({ time, canExercise: time >= from - slack }));
  const unused = `The last exercise date, ${last}, is before the maturity, ${maturity}, so the option ends then.`;
  return { dates, warnings: last < maturity - slack ? [unused] : [] };
}
