import { kernels } from '../kernels/paths.js';
import { tabulate } from '../numerics/elementary.js';
import { describeRace, type Race } from '../signals/ranks.js';
import { basket } from './basket.js';
import type { UnderlyingDefinition } from './contract.js';

function extreme<Name extends 'max' | 'min'>(name: Name): UnderlyingDefinition<Name, Record<never, never>> {
  return {
    name,
    fields: {},
    resolve(_, model) {
      if (model.assets === 1) return basket.resolve({}, model);
      const assets = tabulate(model.assets, (i) => i);
      const race: Race = { assets, weights: assets.map(() => 1), sign: name === 'max' ? 1 : -1 };
      return {
        history: 'none',
        range: (prices) => ({
          low: Math[name](...prices.map(({ low }) => low)),
          high: Math[name](...prices.map(({ high }) => high)),
        }),
        attach(update) {
          const { block } = update;
          const [[first], value] = [update.keepAll('S'), block.scratch()];
          update.call(() =>
            kernels.extreme(first.address, block.stride, model.assets, race.sign, block.count, value.address),
          );
          return { value, describe: (signals) => describeRace(signals, race, true) };
        },
      };
    },
  };
}

/** The largest of the prices. */
export const max = extreme('max');

/** The smallest of the prices. */
export const min = extreme('min');
