import { drawStrike } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** European options on a continuous average, new or part-way through, with a fixed or floating strike. */
export const average: Family = {
  name: 'average',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const past = { averagedFor: random.between(0.1, 1), averageSoFar: drawStrike(random, setting) };
    const contract = {
      type: random.pick(['call', 'put']),
      underlying: 'time-average',
      strike: random.chance(0.3) ? 'floating' : drawStrike(random, setting),
      maturity: setting.maturity,
      exercise: 'european',
      ...(random.chance(0.4) ? past : {}),
    } as const;
    return { model: drawBlackScholes(random, setting), contract, notional: setting.level };
  },
};
