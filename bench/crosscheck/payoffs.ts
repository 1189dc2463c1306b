// Random payoffs, in the shapes that people write and in some that they write by accident.
import { rounded, type Random } from './random.js';
import { asset, call, infix, ofAllAssets, TIME, type Formula } from './reference/formula.js';

export interface PayoffSetting {
  readonly assets: number;
  /** Spots lie about this. Strikes do too, and a payoff is some tenths of it. */
  readonly level: number;
  /** The dates that a payoff may name, in increasing order. */
  readonly times: readonly number[];
  /** Leaves out functions of all assets, such as `max(S)`, so that assets can be added or replaced. */
  readonly namesEachAsset?: boolean;
}

type Draw = (random: Random, setting: PayoffSetting) => Formula;

const share = (random: Random, { level }: PayoffSetting, least: number, most: number): number =>
  random.between(least * level, most * level);

const anyAsset: Draw = (random, { assets }) => asset(random.integer(0, assets - 1));

/** An amount about the level that is linear or quadratic in the prices, and so defined for prices of any sign. */
const leg: Draw = (random, setting) => {
  const [first, second] = [anyAsset(random, setting), anyAsset(random, setting)];
  const weight = random.between(0.2, 0.8);
  return random.pick([
    first,
    first,
    infix(random.between(0.85, 1.2), '*', first),
    infix(first, random.pick(['+', '-']), share(random, setting, 0.01, 0.15)),
    infix(infix(weight, '*', first), '+', infix(rounded(1 - weight), '*', second)),
    infix(infix(first, '*', second), '/', setting.level),
  ]);
};

/** A maximum or minimum, in which the first legs take the assets in turn and later ones repeat them. */
function ranking(random: Random, setting: PayoffSetting, depth: number): Formula {
  const name = random.pick(['max', 'min']);
  const start = random.integer(0, setting.assets - 1);
  const legs = Array.from({ length: random.integer(2, 3) }, (_, i) => {
    if (depth > 1 && random.chance(0.35)) return ranking(random, setting, depth - 1);
    return i < setting.assets && random.chance(0.6) ? asset((start + i) % setting.assets) : leg(random, setting);
  });
  if (random.chance(0.3)) {
    const neverWins = random.pick([
      infix(name === 'max' ? 0.9 : 1.1, '*', legs[0]),
      infix(legs[0], name === 'max' ? '-' : '+', share(random, setting, 0.01, 0.1)),
    ]);
    legs.push(neverWins);
  }
  return call(name, ...legs);
}

const underlying: Draw = (random, setting) => {
  if (setting.assets > 1 && !setting.namesEachAsset && random.chance(0.15)) {
    return ofAllAssets(random.pick(['max(S)', 'min(S)', 'mean(S)', 'largest(S, 2)']));
  }
  return random.chance(0.8) ? ranking(random, setting, 2) : leg(random, setting);
};

const option: Draw = (random, setting) => {
  const [watched, strike] = [underlying(random, setting), share(random, setting, 0.9, 1.1)];
  return random.chance(0.5) ? infix(watched, '-', strike) : infix(strike, '-', watched);
};

/** Its trigger lies beyond most spots, or a digital would be exercised today. */
const condition: Draw = (random, setting) =>
  random.chance(0.5)
    ? infix(underlying(random, setting), '>=', share(random, setting, 1.1, 1.3))
    : infix(underlying(random, setting), '<=', share(random, setting, 0.75, 0.9));

const timed: Draw = (random, setting) => {
  const { times } = setting;
  const [plain, horizon] = [option(random, setting), times[times.length - 1]];
  return random.pick([
    infix(plain, '-', infix(rounded(share(random, setting, 0.01, 0.08) / horizon), '*', TIME)),
    infix(plain, '*', call('exp', infix(random.between(-0.2, 0.1), '*', TIME))),
    infix(
      plain,
      '*',
      infix(TIME, random.pick(['==', '>=', '<=']), random.pick(times.slice(-Math.ceil(times.length / 2)))),
    ),
  ]);
};

const SHAPES = {
  option,
  timed,
  capped: (random, setting) => call('min', option(random, setting), share(random, setting, 0.15, 0.4)),
  straddle: (random, setting) => call('abs', option(random, setting)),
  chooser: (random, setting) => call('max', option(random, setting), option(random, setting)),
  strip: (random, setting) =>
    infix(call('max', option(random, setting), 0), '+', call('max', option(random, setting), 0)),
  digital: (random, setting) => infix(share(random, setting, 0.1, 0.5), '*', condition(random, setting)),
  switched: (random, setting) =>
    call('if', condition(random, setting), share(random, setting, 0.02, 0.2), option(random, setting)),
} satisfies Record<string, Draw>;

export type Shape = keyof typeof SHAPES;

/** Plain options are the commonest, as in use. */
export const CONTINUOUS_SHAPES: readonly Shape[] = [
  'option',
  'option',
  'option',
  'timed',
  'capped',
  'straddle',
  'chooser',
  'strip',
];
export const DIGITAL_SHAPES: readonly Shape[] = ['digital', 'switched'];

/** A payoff that is finite for prices of any sign, so that it suits every model. */
export function drawPayoff(
  random: Random,
  setting: PayoffSetting,
  shapes: readonly Shape[] = [...CONTINUOUS_SHAPES, ...DIGITAL_SHAPES],
): Formula {
  return SHAPES[random.pick(shapes)](random, setting);
}
