// Built-in calls and puts, other than the plain ones on baskets, averages and extremes.
import type { Random } from '../crosscheck/random.js';
import { drawBermudan, drawStrike, evenDates, LEVEL, type Setting, type Trade } from './trade.js';

function drawOption(random: Random, setting: Setting): object {
  return { type: random.pick(['put', 'call']), strike: drawStrike(random, setting), ...drawBermudan(random, setting) };
}

/** Half the assets are bought and the others sold. */
function spreadWeights({ assets }: Setting): number[] {
  const bought = Math.floor(assets / 2);
  return Array.from({ length: assets }, (_, asset) => (asset < bought ? 1 / bought : -1 / (assets - bought)));
}

function drawSpread(random: Random, setting: Setting): object {
  return { ...drawOption(random, setting), weights: spreadWeights(setting), strike: random.pick([-5, 0, 5, 10]) };
}

/** Towards the money, where it cuts off the best payments, or else away from it. */
function drawKnockOut(random: Random, setting: Setting, isTowardsMoney: boolean): object {
  const type = random.pick(['put', 'call']);
  const distance = random.between(0.25, 0.45) * Math.sqrt(setting.maturity);
  const isAbove = (type === 'call') === isTowardsMoney;
  const barrier = Math.round(LEVEL * Math.exp(isAbove ? distance : -distance));
  const underlying = setting.assets === 1 ? 'basket' : random.pick(['basket', type === 'call' ? 'max' : 'min']);
  const knockOut = isAbove ? { above: barrier } : { below: barrier };
  return { ...drawOption(random, setting), type, underlying, knockOut };
}

export const OPTIONS: readonly Trade[] = [
  { name: 'spread', assets: [2, 2, 3, 6], contract: drawSpread },
  {
    name: 'american-spread',
    assets: [2, 3],
    contract: (random, setting) => ({ ...drawSpread(random, setting), exercise: 'american', dates: undefined }),
  },
  {
    name: 'geometric',
    assets: [2, 5, 10],
    contract: (random, setting) => ({ ...drawOption(random, setting), underlying: 'geometric' }),
  },
  { name: 'knock-out', assets: [1, 1, 3, 5], contract: (random, setting) => drawKnockOut(random, setting, false) },
  {
    name: 'reverse-knock-out',
    assets: [1, 1, 3, 5],
    contract: (random, setting) => drawKnockOut(random, setting, true),
  },
  {
    name: 'european-knock-out',
    assets: [1, 1, 3],
    contract: (random, setting) => ({ ...drawKnockOut(random, setting, true), exercise: 'european', dates: 52 }),
  },
  {
    name: 'fixings',
    assets: [1, 3, 10],
    contract: (random, setting) => ({
      ...drawOption(random, setting),
      underlying: 'time-average',
      fixings: evenDates(setting, 12),
    }),
  },
  {
    name: 'floating-average',
    assets: [1, 1, 3],
    contract: (random, setting) => ({ ...drawOption(random, setting), underlying: 'time-average', strike: 'floating' }),
  },
  {
    name: 'window',
    assets: [1, 1, 3],
    contract: (random, setting) => ({
      ...drawOption(random, setting),
      type: 'call',
      underlying: 'window-max',
      window: random.pick([3, 5, 10]),
      strike: random.pick(['floating', drawStrike(random, setting)]),
    }),
  },
];
