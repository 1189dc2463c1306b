import { drawAmerican } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls and puts on one asset under step curves, where the best moment may be the one at which a curve steps. */
export const americanCurves: Family = {
  name: 'american-curves',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    return {
      model: drawBlackScholes(random, setting, true),
      contract: drawAmerican(random, setting),
      notional: setting.level,
    };
  },
};
