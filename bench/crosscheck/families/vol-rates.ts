import { drawAnyContract } from '../contracts.js';
import { drawVolRates, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Any contract under volatilities and a rate that revert without noise, which the product still takes in steps. */
export const volRates: Family = {
  name: 'vol-rates',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 2]);
    const model = drawVolRates(random, setting);
    return { model, ...drawAnyContract(random, setting, model) };
  },
};
