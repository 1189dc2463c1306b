import { drawCustom } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import { CONTINUOUS_SHAPES } from '../payoffs.js';
import type { Family } from './family.js';

/** Generated payoffs that are continuous in the prices. */
export const custom: Family = {
  name: 'custom',
  turns: 5,
  draw(random) {
    const setting = drawSetting(random, [1, 2, 2, 2, 3]);
    return { model: drawBlackScholes(random, setting), ...drawCustom(random, setting, CONTINUOUS_SHAPES) };
  },
};
