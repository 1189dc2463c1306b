import { drawBlackScholes, drawSetting } from '../markets.js';
import { drawSwing } from '../swaps.js';
import type { Family } from './family.js';

/** Options with several rights. */
export const sheetSwing: Family = {
  name: 'sheet-swing',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    return drawSwing(random, setting, drawBlackScholes(random, setting));
  },
};
