import { drawAmerican } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls and puts on the maximum, minimum or mean of two assets. */
export const americanPair: Family = {
  name: 'american-pair',
  turns: 2,
  draw(random) {
    const setting = drawSetting(random, [2]);
    const contract = { ...drawAmerican(random, setting), underlying: random.pick(['max', 'min', 'basket']) };
    return { model: drawBlackScholes(random, setting), contract, notional: setting.level };
  },
};
