import { drawBlackScholes, drawSetting } from '../markets.js';
import { drawNote } from '../notes.js';
import type { Family } from './family.js';

/** Notes in which nobody chooses: most end by a trigger. */
export const sheetAutocall: Family = {
  name: 'sheet-autocall',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    return drawNote(random, setting, drawBlackScholes(random, setting), []);
  },
};
