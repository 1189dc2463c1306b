import { refuse } from '../../errors.js';
import { exp, log, sum, tabulate } from '../../numerics/elementary.js';
import type { UnderlyingDefinition } from './underlying.js';

const geometricMean = (values: readonly number[]): number => exp(sum(values.map(log)) / values.length);

/** The geometric mean of the prices. */
export const geometric: UnderlyingDefinition<'geometric', Record<never, never>> = {
  name: 'geometric',
  fields: {},
  resolve(_, { assets, proportional, market: { spots } }) {
    if (!proportional) {
      refuse(
        'contract.underlying',
        'geometric needs prices that stay positive; use basket, or a model such as black-scholes',
      );
    }
    return {
      history: 'none',
      range: (prices) => ({
        low: geometricMean(prices.map(({ low }) => low)),
        high: geometricMean(prices.map(({ high }) => high)),
      }),
      attach(update, { prices }) {
        // Returns rather than prices, so that the logarithms stay small and keep their digits.
        const value = update.with({ spots, S: prices }).keep('exp(mean(log(spots))) * exp(mean(log(S / spots)))');
        const powers = tabulate(assets, () => 1 / assets);
        return { value, dependence: { kind: 'product', powers, value } };
      },
    };
  },
};
