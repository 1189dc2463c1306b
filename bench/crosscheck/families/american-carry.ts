import { drawAmerican } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Puts at a high rate and calls at a high yield, near the money, whose value is earned early in their lives. */
export const americanCarry: Family = {
  name: 'american-carry',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const [option, usual] = [drawAmerican(random, setting), drawBlackScholes(random, setting)];
    const carry = random.between(0.15, 0.6);
    const model = option.type === 'put' ? { ...usual, rate: carry } : { ...usual, dividend: [carry] };
    const contract = { ...option, strike: random.between(0.96 * model.spot[0], 1.04 * model.spot[0]) };
    return { model, contract, notional: setting.level };
  },
};
