import { drawRidgeOption } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls on the minimum and puts on the maximum of two close prices. */
export const americanRidge: Family = {
  name: 'american-ridge',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [2]);
    const { spot, contract } = drawRidgeOption(random, setting);
    return { model: { ...drawBlackScholes(random, setting), spot }, contract, notional: setting.level };
  },
};
