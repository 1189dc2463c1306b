import { drawKnockOut } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Built-in options with barriers that are watched on their dates. */
export const knockOut: Family = {
  name: 'knock-out',
  turns: 2,
  draw(random) {
    const setting = drawSetting(random, [1, 2, 2, 3]);
    const model = drawBlackScholes(random, setting);
    return { model, contract: drawKnockOut(random, setting, model), notional: setting.level };
  },
};
