import { drawBlackScholes, drawSetting } from '../markets.js';
import { drawNote } from '../notes.js';
import type { Family } from './family.js';

/** Notes that the issuer may call. */
export const sheetCallable: Family = {
  name: 'sheet-callable',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    return drawNote(random, setting, drawBlackScholes(random, setting), ['issuer']);
  },
};
