import { drawAmerican } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import { rounded } from '../random.js';
import type { Family } from './family.js';

/** Calls and puts on one asset, struck two to four standard deviations out of the money. */
export const americanFarOut: Family = {
  name: 'american-far-out',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const volatility = random.between(0.12, 0.35);
    const model = { ...drawBlackScholes(random, setting), volatility: [volatility] };
    const option = drawAmerican(random, setting);
    const deviations = (option.type === 'call' ? 1 : -1) * random.between(2, 4);
    const strike = rounded(model.spot[0] * Math.exp(deviations * volatility * Math.sqrt(setting.maturity)));
    return { model, contract: { ...option, strike }, notional: setting.level };
  },
};
