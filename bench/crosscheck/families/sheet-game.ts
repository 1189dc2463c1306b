import { drawBlackScholes, drawSetting } from '../markets.js';
import { drawNote } from '../notes.js';
import type { Family } from './family.js';

/** Notes that either side may end, in either order on a date. */
export const sheetGame: Family = {
  name: 'sheet-game',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    return drawNote(random, setting, drawBlackScholes(random, setting), ['holder', 'issuer']);
  },
};
