import { drawStrike } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Averages of fixings, which may have begun and may stop early: European, or Bermudan with a floating strike. */
export const fixings: Family = {
  name: 'fixings',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const { maturity } = setting;
    const periods = random.integer(4, 24);
    const ends = Array.from({ length: periods }, (_, i) => (maturity * (i + 1)) / periods);
    const fixings = ends.slice(random.pick([0, 0, 1]), periods - random.pick([0, 0, 1]));
    const pastFixings = Array.from({ length: random.pick([0, 0, 1, 6]) }, () => drawStrike(random, setting));
    // There is no average to exercise against before the first fixing.
    const dates = ends.filter((time) => time === maturity || (time >= fixings[0] && random.chance(0.5)));
    const exercise = random.pick([
      { strike: drawStrike(random, setting), exercise: 'european' },
      { strike: drawStrike(random, setting), exercise: 'european' },
      { strike: 'floating', exercise: 'european' },
      { strike: 'floating', exercise: 'bermudan', dates },
    ]);
    const contract = {
      type: random.pick(['call', 'put']),
      underlying: 'time-average',
      maturity,
      ...exercise,
      fixings,
      ...(pastFixings.length > 0 && { pastFixings }),
    } as const;
    return { model: drawBlackScholes(random, setting), contract, notional: setting.level };
  },
};
