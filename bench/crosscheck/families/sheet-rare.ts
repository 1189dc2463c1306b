import { drawBlackScholes, drawMerton, drawSetting } from '../markets.js';
import { rounded } from '../random.js';
import { asset, call, infix, named, ofAllAssets } from '../reference/formula.js';
import type { SheetEvent, SheetTerms } from '../reference/sheet-terms.js';
import { drawDates, drawPeriodCount } from '../sheets.js';
import type { Family } from './family.js';

/** The barrier lies this many standard deviations out, at the market's highest volatility. */
const DEVIATIONS = [1.3, 3] as const;

/** One-touches and knock-ins whose barrier is seldom reached, so that their paths are drawn under drifts. */
export const sheetRare: Family = {
  name: 'sheet-rare',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1, 1, 2]);
    const { assets, level, maturity } = setting;
    const model = random.pick([drawBlackScholes, drawBlackScholes, drawMerton])(random, setting);
    const periods = drawPeriodCount(random, setting);
    const dates = drawDates(random, maturity / periods, 1, periods);

    const isUp = random.chance(0.5);
    const deviation = Math.max(...([model.volatility].flat() as number[])) * Math.sqrt(maturity);
    const barrier = rounded(level * Math.exp((isUp ? 1 : -1) * random.between(...DEVIATIONS) * deviation));
    const underlying = assets === 1 ? asset(0) : ofAllAssets(isUp ? 'max(S)' : 'min(S)');
    const when = infix(underlying, isUp ? '>=' : '<=', barrier);
    const payoff = isUp ? infix(underlying, '-', level) : infix(level, '-', underlying);
    const knockIn = (event: SheetEvent): Pick<SheetTerms, 'state' | 'events'> => ({
      state: { hit: 0 },
      events: [
        { dates, when, set: { hit: 1 } },
        { ...event, when: named('hit') },
      ],
    });
    const terms = random.pick([
      { events: [{ dates, when, redeem: level }] },
      knockIn({ dates: maturity, pay: call('max', payoff, 0) }),
      knockIn({ dates, exercise: payoff }),
    ]);
    return { model, contract: { type: 'term-sheet', ...terms }, notional: level };
  },
};
