import { kernels } from '../../kernels/paths.js';
import { tabulate } from '../../numerics/elementary.js';
import type { Ranking } from '../drivers.js';
import { basket } from './basket.js';
import type { UnderlyingDefinition } from './underlying.js';

function extreme<Name extends 'max' | 'min'>(name: Name): UnderlyingDefinition<Name, Record<never, never>> {
  return {
    name,
    fields: {},
    resolve(spec, model) {
      if (model.assets === 1) return basket.resolve({ maturity: spec.maturity, exercise: spec.exercise }, model);
      const assets = tabulate(model.assets, (i) => i);
      const ranking: Ranking = { assets, weights: assets.map(() => 1), sign: name === 'max' ? 1 : -1 };
      return {
        history: 'none',
        range: (prices) => ({
          low: Math[name](...prices.map(({ low }) => low)),
          high: Math[name](...prices.map(({ high }) => high)),
        }),
        attach(update, { prices }) {
          const { block } = update;
          const [[first], value] = [update.with({ prices }).keepAll('prices'), block.scratch()];
          update.call(() =>
            kernels.extreme(first.address, block.stride, model.assets, ranking.sign, block.count, value.address),
          );
          return { value, dependence: { kind: 'ranking', ...ranking } };
        },
      };
    },
  };
}

/** The largest of the prices. */
export const max = extreme('max');

/** The smallest of the prices. */
export const min = extreme('min');
