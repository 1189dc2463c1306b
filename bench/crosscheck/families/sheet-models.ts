import { drawBachelier, drawMerton, drawSetting } from '../markets.js';
import { drawNote } from '../notes.js';
import { drawAnyChoosers } from '../sheets.js';
import { drawSwap, drawSwing } from '../swaps.js';
import type { Family } from './family.js';

/** Any term sheet on prices that are normal or that jump. */
export const sheetModels: Family = {
  name: 'sheet-models',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    const model = random.pick([drawBachelier, drawMerton])(random, setting);
    return random.pick([drawNote, drawNote, drawSwap, drawSwing])(random, setting, model, drawAnyChoosers(random));
  },
};
