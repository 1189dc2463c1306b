import { drawAnyContract } from '../contracts.js';
import { drawBachelier, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Any contract on normal prices. */
export const bachelier: Family = {
  name: 'bachelier',
  turns: 2,
  draw(random) {
    const setting = drawSetting(random, [1, 2, 2, 3]);
    const model = drawBachelier(random, setting);
    return { model, ...drawAnyContract(random, setting, model) };
  },
};
