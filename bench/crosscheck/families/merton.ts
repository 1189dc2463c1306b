import { drawAnyContract } from '../contracts.js';
import { drawMerton, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Any contract on prices that jump. */
export const merton: Family = {
  name: 'merton',
  turns: 2,
  draw(random) {
    const setting = drawSetting(random, [1, 2]);
    const model = drawMerton(random, setting);
    return { model, ...drawAnyContract(random, setting, model) };
  },
};
