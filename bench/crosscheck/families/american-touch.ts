import { drawBlackScholes, drawSetting } from '../markets.js';
import { asset, infix } from '../reference/formula.js';
import type { Family } from './family.js';

/** One-touch digitals on one asset, with a level above, below or on both sides. */
export const americanTouch: Family = {
  name: 'american-touch',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const model = drawBlackScholes(random, setting);
    const [spot] = model.spot;
    const above = infix(asset(0), '>=', random.between(1.05 * spot, 1.35 * spot));
    const below = infix(asset(0), '<=', random.between(0.7 * spot, 0.95 * spot));
    const amount = random.pick([1, 10, 1e6]);
    const payoff = infix(amount, '*', random.pick([above, above, below, below, infix(above, '+', below)]));
    return {
      model,
      contract: { type: 'custom', payoff, maturity: setting.maturity, exercise: 'american' },
      notional: amount,
    };
  },
};
