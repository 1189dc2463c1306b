import { drawBlackScholes, drawSetting } from '../markets.js';
import { drawAnyChoosers } from '../sheets.js';
import { drawSwap } from '../swaps.js';
import type { Family } from './family.js';

/** Swaps that nobody, one side or both may cancel. Their payments and values have either sign. */
export const sheetSwap: Family = {
  name: 'sheet-swap',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    return drawSwap(random, setting, drawBlackScholes(random, setting), drawAnyChoosers(random));
  },
};
