import { drawAnyContract } from '../contracts.js';
import { drawSetting } from '../markets.js';
import { drawNote } from '../notes.js';
import { drawQuotedMarket } from '../quotes.js';
import { drawAnyChoosers } from '../sheets.js';
import type { Family } from './family.js';

/** Options and notes under zero rates, discount factors, implied volatilities, forwards, quantos and spreads. */
export const quotes: Family = {
  name: 'quotes',
  turns: 2,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    const model = drawQuotedMarket(random, setting);
    if (random.chance(0.25)) return drawNote(random, setting, model, drawAnyChoosers(random));
    return { model, ...drawAnyContract(random, setting, model) };
  },
};
