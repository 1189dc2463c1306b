import { drawOption } from '../contracts.js';
import { drawRandomVolOrRate, drawSetting } from '../markets.js';
import type { Family } from './family.js';

/** Calls and puts on one asset under `stochastic-vol-rates`, with a random volatility or a random rate. */
export const randomVol: Family = {
  name: 'random-vol',
  turns: 1,
  draw(random) {
    const setting = drawSetting(random, [1]);
    const model = drawRandomVolOrRate(random, setting);
    return { model, contract: drawOption(random, setting, model), notional: setting.level };
  },
};
