import { drawSchedule, drawStrike } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Floating-strike options, mostly Bermudan, on an average that is continuous however few the exercise dates. */
export const earlyAverage: Family = {
  name: 'early-average',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const past = { averagedFor: random.between(0.1, 1), averageSoFar: drawStrike(random, setting) };
    const contract = {
      type: random.pick(['call', 'put']),
      underlying: 'time-average',
      strike: 'floating',
      ...drawSchedule(random, setting),
      ...(random.chance(0.6) ? past : {}),
    } as const;
    return { model: drawBlackScholes(random, setting), contract, notional: setting.level };
  },
};
