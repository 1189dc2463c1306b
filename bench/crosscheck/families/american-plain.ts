import { drawAmerican } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls and puts on one asset, from a week to ten years, some with a lock-out. */
export const americanPlain: Family = {
  name: 'american-plain',
  turns: 2,
  draw(random) {
    const setting = { ...drawSetting(random, [1]), maturity: random.pick([0.02, 0.08, 0.25, 0.5, 1, 1, 2, 5, 10]) };
    const { maturity } = setting;
    const model = drawBlackScholes(random, setting);
    // A strike at a fixed share of the spot would leave the shortest options worth nothing, or exercised today.
    const reach = 0.2 * Math.sqrt(Math.min(maturity, 1)) * model.spot[0];
    const contract = {
      ...drawAmerican(random, setting),
      strike: random.between(model.spot[0] - reach, model.spot[0] + reach),
      ...(random.chance(0.15) && { firstExercise: random.between(0.1 * maturity, 0.6 * maturity) }),
    };
    return { model, contract, notional: setting.level };
  },
};
