import { drawStrike } from '../contracts.js';
import { drawHeston, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** European options, and Bermudan calls without dividends, which are worth the same but take the whole method. */
export const heston: Family = {
  name: 'heston',
  turns: 2,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const [model, strike] = [drawHeston(random, setting), drawStrike(random, setting)];
    const { maturity, level: notional } = setting;
    if (random.chance(0.7)) {
      return {
        model,
        contract: { type: random.pick(['call', 'put']), strike, maturity, exercise: 'european' },
        notional,
      };
    }
    const contract = { type: 'call', strike, maturity, exercise: 'bermudan', dates: random.integer(2, 8) } as const;
    return { model: { ...model, dividend: [0] }, contract, notional };
  },
};
