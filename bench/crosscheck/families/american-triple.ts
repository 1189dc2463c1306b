import { drawRidgeOption } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls on the minimum and puts on the maximum of three close prices, with the correlations that the reference's lattice can have. */
export const americanTriple: Family = {
  name: 'american-triple',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [3]);
    const { spot, contract } = drawRidgeOption(random, setting);
    const volatility = spot.map(() => random.between(0.18, 0.36));
    const model = { ...drawBlackScholes(random, setting), spot, volatility, correlation: random.between(0, 0.48) };
    return { model, contract, notional: setting.level };
  },
};
