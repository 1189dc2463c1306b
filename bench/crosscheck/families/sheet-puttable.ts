import { drawBlackScholes, drawSetting } from '../markets.js';
import { drawNote } from '../notes.js';
import type { Family } from './family.js';

/** Notes that the holder may put or convert. */
export const sheetPuttable: Family = {
  name: 'sheet-puttable',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    return drawNote(random, setting, drawBlackScholes(random, setting), ['holder']);
  },
};
