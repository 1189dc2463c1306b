import { drawAmerican } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls and puts on a geometric mean, which the reference prices as one asset. */
export const americanGeometric: Family = {
  name: 'american-geometric',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [2, 3, 5, 10]);
    const model = { ...drawBlackScholes(random, setting), correlation: random.between(0.1, 0.8) };
    const contract = { ...drawAmerican(random, setting), underlying: 'geometric' } as const;
    return { model, contract, notional: setting.level };
  },
};
