import { drawStrike } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import { asset, call, infix, TIME } from '../reference/formula.js';
import type { Family } from './family.js';

/** Calls and puts on one asset whose strike steps up or down at some moment. */
export const americanStepped: Family = {
  name: 'american-stepped',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const { maturity } = setting;
    const period = infix(TIME, random.pick(['<=', '>=']), random.between(0.1 * maturity, 0.9 * maturity));
    const strike = call('if', period, drawStrike(random, setting), drawStrike(random, setting));
    const payoff = random.pick([infix(asset(0), '-', strike), infix(strike, '-', asset(0))]);
    const contract = { type: 'custom', payoff, maturity, exercise: 'american' } as const;
    return { model: drawBlackScholes(random, setting), contract, notional: setting.level };
  },
};
