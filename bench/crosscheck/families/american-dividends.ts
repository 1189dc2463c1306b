import { drawAmerican } from '../contracts.js';
import { drawDividends } from '../dividends.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls and puts on one asset with discrete dividends, which may be exercised just before an ex-date. */
export const americanDividends: Family = {
  name: 'american-dividends',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const model = { ...drawBlackScholes(random, setting), discreteDividends: drawDividends(random, setting) };
    return { model, contract: drawAmerican(random, setting), notional: setting.level };
  },
};
