import { drawSchedule } from '../contracts.js';
import { drawCrashes, drawSetting } from '../markets.js';
import type { OptionTerms } from '../reference/terms.js';
import type { Family } from './family.js';

/** Calls and puts on a pair whose jumps are rare and large, at strikes that may take one to reach. */
export const crashes: Family = {
  name: 'crashes',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [2]);
    const contract: OptionTerms = {
      type: random.pick(['call', 'put']),
      underlying: random.pick(['basket', 'max', 'max', 'min', 'min']),
      strike: random.between(0.7 * setting.level, 1.2 * setting.level),
      ...drawSchedule(random, setting),
    };
    return { model: drawCrashes(random, setting), contract, notional: setting.level };
  },
};
