// The studies of `--greeks`: one or two assets, in a flat market.
import { drawAmerican, drawCustom, drawKnockOut, drawOption } from '../contracts.js';
import type { Drawn, Family } from '../families/family.js';
import { drawBlackScholes, drawHeston, drawMerton, drawSetting, type Setting } from '../markets.js';
import { drawNote } from '../notes.js';
import { DIGITAL_SHAPES } from '../payoffs.js';
import type { Random } from '../random.js';
import type { ModelTerms, Terms } from '../reference/terms.js';
import { drawAnyChoosers } from '../sheets.js';
import { drawSwap, drawSwing } from '../swaps.js';
import { nearBoundary } from './near-boundary.js';

type Draw<T> = (random: Random, setting: Setting, model: ModelTerms) => T;

/** The reference prices a study dozens of times, so these studies are smaller than those that check a price. */
interface Markets {
  readonly assetCounts: readonly number[];
  /** For one and two assets. */
  readonly mostDates: readonly number[];
  drawModel(random: Random, setting: Setting): ModelTerms;
}

const BLACK_SCHOLES: Markets = { assetCounts: [1, 1, 2], mostDates: [10, 4], drawModel: drawBlackScholes };
const MERTON: Markets = { assetCounts: [1], mostDates: [10], drawModel: drawMerton };
const HESTON: Markets = { assetCounts: [1], mostDates: [4], drawModel: drawHeston };

function familyOf(name: string, turns: number, drawTerms: Draw<Drawn>, markets = BLACK_SCHOLES): Family {
  return {
    name: `greeks-${name}`,
    turns,
    draw(random) {
      const usual = drawSetting(random, markets.assetCounts);
      const setting = { ...usual, mostDates: markets.mostDates[usual.assets - 1] };
      return drawTerms(random, setting, markets.drawModel(random, setting));
    },
  };
}

const onLevel =
  (drawContract: Draw<Terms['contract']>): Draw<Drawn> =>
  (random, setting, model) => ({ model, contract: drawContract(random, setting, model), notional: setting.level });

const american: Draw<Terms['contract']> = (random, setting) => ({
  ...drawAmerican(random, setting),
  ...(setting.assets > 1 && { underlying: random.pick(['max', 'min', 'basket', 'geometric']) }),
});

const digital: Draw<Drawn> = (random, setting, model) => ({ model, ...drawCustom(random, setting, DIGITAL_SHAPES) });

const sheet: Draw<Drawn> = (random, setting, model) =>
  random.pick([drawNote, drawNote, drawSwap, drawSwing])(random, setting, model, drawAnyChoosers(random));

export const GREEK_FAMILIES: readonly Family[] = [
  familyOf('option', 3, onLevel(drawOption)),
  familyOf('american', 1, onLevel(american)),
  nearBoundary,
  familyOf('knock-out', 1, onLevel(drawKnockOut)),
  familyOf('digital', 1, digital),
  familyOf('sheet', 3, sheet),
  familyOf('merton', 1, onLevel(drawOption), MERTON),
  familyOf('heston', 1, onLevel(drawOption), HESTON),
];
