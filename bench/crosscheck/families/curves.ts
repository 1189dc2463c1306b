import { drawAnyContract } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Any contract under step curves of rates, dividends and volatilities. */
export const curves: Family = {
  name: 'curves',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 2, 2]);
    const model = drawBlackScholes(random, setting, true);
    return { model, ...drawAnyContract(random, setting, model) };
  },
};
