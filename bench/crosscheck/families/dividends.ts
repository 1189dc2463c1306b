import { drawKnockOut, drawOption } from '../contracts.js';
import { drawDividends } from '../dividends.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import { drawNote } from '../notes.js';
import { drawAnyChoosers } from '../sheets.js';
import type { Family } from './family.js';

/** Bermudan and European options and notes, on assets with discrete dividends. */
export const dividends: Family = {
  name: 'dividends',
  turns: 2,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    const model = { ...drawBlackScholes(random, setting), discreteDividends: drawDividends(random, setting) };
    if (random.chance(0.25)) return drawNote(random, setting, model, drawAnyChoosers(random));
    const contract = random.pick([drawOption, drawOption, drawKnockOut])(random, setting, model);
    return { model, contract, notional: setting.level };
  },
};
