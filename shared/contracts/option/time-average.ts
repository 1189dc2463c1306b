import { z } from 'zod';
import { refuse } from '../../errors.js';
import * as field from '../../fields/fields.js';
import { LIMITS } from '../../fields/limits.js';
import { schedule } from '../../fields/schedule.js';
import type { Row } from '../../formulas/block.js';
import type { Term } from '../../formulas/link.js';
import { hull, weightedSum } from '../../formulas/range.js';
import { basketFields, resolveWeights } from './basket.js';
import { averageOfFixings } from './fixings.js';
import type { Terms, UnderlyingDefinition } from './underlying.js';

const fields = {
  ...basketFields,
  fixings: schedule
    .optional()
    .describe('The dates whose prices are averaged; without them, the average is over all time.'),
  pastFixings: z.array(field.amount).max(LIMITS.dates).optional().describe('The prices on the fixings that are past.'),
  averagedFor: field.time.optional().describe('Years over which the average has already run; 0 by default.'),
  averageSoFar: field.amount.optional().describe('The average over those years.'),
};

const DATES_ARE_NOT_FIXINGS =
  'The average is taken over all time from today, not on contract.dates; to average the prices on given dates, list them as contract.fixings.';

/** A count of dates for exercise, or any dates for a knock-out, have a plain use of their own. */
function mayMeanFixings({ dates, exercise, knockOut }: Terms): boolean {
  return !knockOut && (exercise === 'european' ? dates !== undefined : typeof dates === 'object');
}

/** The basket's average over time: on its fixings, or by trapezoids over the simulation steps. */
export const timeAverage: UnderlyingDefinition<'time-average', typeof fields> = {
  name: 'time-average',
  fields,
  resolve(spec, model) {
    const weights = resolveWeights(spec, model);
    const { averagedFor = 0, averageSoFar, fixings } = spec;
    if (fixings !== undefined) {
      const continuous = (['averagedFor', 'averageSoFar'] as const).find((key) => spec[key] !== undefined);
      if (continuous)
        refuse(['contract', continuous], 'is for an average over all time; with fixings, use pastFixings');
      return averageOfFixings({ ...spec, fixings }, weights);
    }
    if (spec.pastFixings) refuse('contract.fixings', 'is missing; give the dates that follow pastFixings', 'missing');
    if (averagedFor > 0 && averageSoFar === undefined) {
      refuse('contract.averageSoFar', `is missing; give the average over the last ${averagedFor} years`, 'missing');
    }
    if (spec.averagedFor === undefined && averageSoFar !== undefined) {
      refuse('contract.averagedFor', 'is missing; give the years that averageSoFar covers', 'missing');
    }
    return {
      history: 'steps',
      notices: mayMeanFixings(spec) ? [DATES_ARE_NOT_FIXINGS] : [],
      weights,
      range(prices, until) {
        const basket = weightedSum(weights, prices);
        if (averageSoFar === undefined || averagedFor === 0) return basket;
        const past = averagedFor / (averagedFor + until);
        return hull(averageSoFar, weightedSum([past, 1 - past], [hull(averageSoFar), basket]));
      },
      attach(update, { timeline: { times }, prices, meanPrices }) {
        const [value, current] = update.block.states(2, [averageSoFar ?? 0, 0]);
        // The share of the average that the last step makes. One that starts today starts at today's price.
        const share = (step: number): number =>
          step === 0 ? Number(averagedFor === 0) : (times[step] - times[step - 1]) / (averagedFor + times[step]);
        const basketOf = (S: readonly Row[]): Term => update.with({ weights, S }).value('sum(weights * S)');
        const now = update.with({ basket: basketOf(prices), average: value, previous: current, share });
        const overStep = meanPrices ? basketOf(meanPrices) : now.value('(previous + basket) / 2');
        now
          .with({ overStep, today: (step) => Number(step === 0) })
          .set(value, 'average + share * (if(today, basket, overStep) - average)');
        now.set(current, 'basket');
        const settledShare = (step: number): number =>
          (averagedFor + times[step]) / (averagedFor + times[times.length - 1]);
        return {
          value,
          current,
          dependence: { kind: 'average', weights, basket: current, average: value, settledShare },
        };
      },
    };
  },
};
