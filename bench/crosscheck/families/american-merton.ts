import { drawAmerican } from '../contracts.js';
import { drawMerton, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls and puts on one asset that jumps: often and a little, or in rare crashes. */
export const americanMerton: Family = {
  name: 'american-merton',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const crashes = {
      jumpIntensity: [random.between(0.05, 0.2)],
      jumpMean: [random.between(-0.9, -0.3)],
      jumpVolatility: [random.between(0.2, 0.45)],
    };
    const model = { ...drawMerton(random, setting), ...(random.chance(0.3) && crashes) };
    return { model, contract: drawAmerican(random, setting), notional: setting.level };
  },
};
