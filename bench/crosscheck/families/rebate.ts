import { drawKnockOut } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Knock-outs that pay a rebate on the date of the knock-out. */
export const rebate: Family = {
  name: 'rebate',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    const model = drawBlackScholes(random, setting);
    const option = drawKnockOut(random, setting, model);
    const knockOut = { ...option.knockOut, rebate: random.between(0.01 * setting.level, 0.15 * setting.level) };
    return { model, contract: { ...option, knockOut }, notional: setting.level };
  },
};
