import { tabulate } from '../numerics/elementary.js';
import { describeRace } from '../signals/ranks.js';
import type { UnderlyingDefinition } from './contract.js';

function extreme<Name extends 'max' | 'min'>(name: Name): UnderlyingDefinition<Name, Record<never, never>> {
  return {
    name,
    fields: {},
    resolve: (_, { assets }) => ({
      history: 'none',
      attach(update) {
        const race = {
          assets: tabulate(assets, (i) => i),
          weights: tabulate(assets, () => 1),
          sign: name === 'max' ? 1 : -1,
        } as const;
        return { value: update.keep(`${name}(S)`), describe: (signals) => describeRace(signals, race, true) };
      },
    }),
  };
}

/** The largest of the prices. */
export const max = extreme('max');

/** The smallest of the prices. */
export const min = extreme('min');
