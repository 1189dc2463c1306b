import { drawOption } from '../contracts.js';
import { drawHeston, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls and puts on one asset. Half are European, where the error of the steps has no duality gap to hide in. */
export const heston: Family = {
  name: 'heston',
  turns: 2,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const model = drawHeston(random, setting);
    const option = drawOption(random, setting, model);
    const { type, strike, maturity } = option;
    const contract = random.chance(0.4) ? ({ type, strike, maturity, exercise: 'european' } as const) : option;
    return { model, contract, notional: setting.level };
  },
};
