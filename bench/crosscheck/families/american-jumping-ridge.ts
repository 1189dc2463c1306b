import { drawMerton, drawSetting } from '../markets.js';
import { rounded } from '../random.js';
import type { Family } from './family.js';

/** Calls on the minimum and puts on the maximum of two prices that jump, within what the reference's lattice can follow. */
export const americanJumpingRidge: Family = {
  name: 'american-jumping-ridge',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [2]);
    const { level, maturity } = setting;
    const each = (least: number, most: number): number[] => [random.between(least, most), random.between(least, most)];
    const model = {
      ...drawMerton(random, setting),
      volatility: each(0.18, 0.36),
      jumpVolatility: each(0.1, 0.2),
      correlation: random.between(0, 0.48),
    };
    const sign = random.pick([1, -1]);
    const strike = rounded(level * Math.exp(sign * random.between(-0.15, 0.2) * Math.sqrt(maturity)));
    const option =
      sign > 0 ? ({ type: 'call', underlying: 'min' } as const) : ({ type: 'put', underlying: 'max' } as const);
    return { model, contract: { ...option, strike, maturity, exercise: 'american' }, notional: level };
  },
};
