import { drawCustom } from '../contracts.js';
import { drawBlackScholes, drawSetting } from '../markets.js';
import { DIGITAL_SHAPES } from '../payoffs.js';
import type { Family } from './family.js';

/** Generated payoffs that jump. */
export const digital: Family = {
  name: 'digital',
  turns: 2,
  draw(random) {
    const setting = drawSetting(random, [1, 2, 2]);
    return { model: drawBlackScholes(random, setting), ...drawCustom(random, setting, DIGITAL_SHAPES) };
  },
};
