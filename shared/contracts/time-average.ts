import { refuse } from '../errors.js';
import { hull, weightedSum } from '../formulas/range.js';
import { describeBasketMoves, scaleWithBasket } from '../signals/sum.js';
import * as field from '../study/fields.js';
import { basketFields, resolveWeights } from './basket.js';
import type { UnderlyingDefinition } from './contract.js';

const fields = {
  ...basketFields,
  averagedFor: field.time.optional().describe('Years over which the average has already run; 0 by default.'),
  averageSoFar: field.amount.optional().describe('The average over those years.'),
};

/** The basket's average over time, by trapezoids over the simulation steps. */
export const timeAverage: UnderlyingDefinition<'time-average', typeof fields> = {
  name: 'time-average',
  fields,
  resolve(spec, model) {
    const weights = resolveWeights(spec, model);
    const { averagedFor = 0, averageSoFar } = spec;
    if (averagedFor > 0 && averageSoFar === undefined) {
      refuse('contract.averageSoFar', `is missing; give the average over the last ${averagedFor} years`, 'missing');
    }
    if (spec.averagedFor === undefined && averageSoFar !== undefined) {
      refuse('contract.averagedFor', 'is missing; give the years that averageSoFar covers', 'missing');
    }
    return {
      history: 'steps',
      weights,
      range(prices, until) {
        const basket = weightedSum(weights, prices);
        if (averageSoFar === undefined || averagedFor === 0) return basket;
        const past = averagedFor / (averagedFor + until);
        return hull(averageSoFar, weightedSum([past, 1 - past], [hull(averageSoFar), basket]));
      },
      attach(update, { timeline: { times }, meanPrices }) {
        const [value, current] = update.block.states(2, [averageSoFar ?? 0, 0]);
        // The share of the average that the last step makes. One that starts today starts at today's price.
        const share = (step: number): number =>
          step === 0 ? Number(averagedFor === 0) : (times[step] - times[step - 1]) / (averagedFor + times[step]);
        update.bind({ weights, average: value, previous: current, share, today: (step) => Number(step === 0) });
        update.define({ basket: 'sum(weights * S)' });
        update.bind({ meanPrices: meanPrices ?? 0 });
        update.define({ overStep: meanPrices ? 'sum(weights * meanPrices)' : '(previous + basket) / 2' });
        update.set(value, 'average + share * (if(today, basket, overStep) - average)');
        update.set(current, 'basket');
        return {
          value,
          current,
          describe(signals) {
            signals.before.bind({ average: value, fixed: Number(!signals.problem.scaleFree) });
            scaleWithBasket(signals, current, weights, 'basket + abs(average) + fixed * level');
            signals.addFeatures('moneyness * inverse');
            if (!signals.problem.scaleFree) signals.addFeatures('(basket - average) * inverse');
            describeBasketMoves(signals, weights);
          },
        };
      },
    };
  },
};
