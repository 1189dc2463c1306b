import { drawOption } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls and puts on baskets, spreads, maxima, minima and geometric means. */
export const builtIn: Family = {
  name: 'built-in',
  turns: 3,
  draw(random) {
    const setting = drawSetting(random, [1, 2, 2, 3]);
    const model = drawBlackScholes(random, setting);
    return { model, contract: drawOption(random, setting, model), notional: setting.level };
  },
};
