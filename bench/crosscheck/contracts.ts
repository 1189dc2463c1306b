// Random contracts.
import type { Setting } from './markets.js';
import { drawPayoff, type Shape } from './payoffs.js';
import { rounded, type Random } from './random.js';
import { timesOf } from './reference/events.js';
import { infix } from './reference/formula.js';
import type { ContractTerms, CustomTerms, ModelTerms, OptionTerms, Schedule } from './reference/terms.js';

export interface DrawnContract {
  readonly contract: ContractTerms;
  /** The level of the spots, in the payoff's units. */
  readonly notional: number;
}

/** For one, two and three assets. The reference's lattice must resolve one period's move, and is coarser on more. */
const MOST_DATES = [40, 12, 6];

export function drawDateCount(random: Random, { assets, mostDates }: Setting): number {
  return random.integer(2, mostDates ?? MOST_DATES[assets - 1]);
}

export function drawSchedule(random: Random, setting: Setting): Schedule {
  const { maturity } = setting;
  if (random.chance(0.2)) return { maturity, exercise: 'european' };
  if (random.chance(0.15)) {
    const shares = [random.between(0.15, 0.3), random.between(0.45, 0.55), random.between(0.7, 0.85), 1];
    return { maturity, exercise: 'bermudan', dates: shares.map((share) => rounded(share * maturity)) };
  }
  const lockOut = random.chance(0.15) ? { firstExercise: random.between(0.1 * maturity, 0.6 * maturity) } : {};
  return { maturity, exercise: 'bermudan', dates: drawDateCount(random, setting), ...lockOut };
}

export function drawStrike(random: Random, { level }: Setting): number {
  return random.between(0.85 * level, 1.15 * level);
}

/** A call or put on one of the built-in underlyings. */
export function drawOption(random: Random, setting: Setting, model: ModelTerms): OptionTerms {
  const { assets, level } = setting;
  const option: OptionTerms = {
    type: random.pick(['call', 'put']),
    strike: drawStrike(random, setting),
    ...drawSchedule(random, setting),
  };
  if (assets === 1) return option;
  const mean = model.type === 'bachelier' ? 'basket' : 'geometric';
  const underlying = random.pick(['basket', 'spread', 'max', 'min', mean] as const);
  if (underlying !== 'spread') return { ...option, underlying };
  const weights = model.spot.map((_, i) => (i === 0 ? 1 : -1 / (assets - 1)));
  return { ...option, weights, strike: random.between(-0.1 * level, 0.1 * level) };
}

export function drawAmerican(random: Random, setting: Setting): OptionTerms {
  const type = random.pick(['call', 'put', 'put']);
  return { type, strike: drawStrike(random, setting), maturity: setting.maturity, exercise: 'american' };
}

/** A call on a minimum or a put on a maximum, in the money and near a ridge, so that it may be exercised within days. */
export function drawRidgeOption(
  random: Random,
  { assets, level, maturity }: Setting,
): { spot: number[]; contract: OptionTerms } {
  const isCall = random.chance(0.5);
  const depth = random.between(0.05, 0.25);
  return {
    spot: Array.from({ length: assets }, () => random.between(0.96 * level, 1.04 * level)),
    contract: {
      type: isCall ? 'call' : 'put',
      underlying: isCall ? 'min' : 'max',
      strike: rounded(level * (isCall ? 1 - depth : 1 + depth)),
      maturity,
      exercise: 'american',
    },
  };
}

/** An option with a barrier on one side or both, beyond today's spots. */
export function drawKnockOut(random: Random, setting: Setting, model: ModelTerms): OptionTerms {
  const option = drawOption(random, setting, model);
  const { weights } = option;
  const today = weights ? [model.spot.reduce((total, spot, i) => total + weights[i] * spot, 0)] : model.spot;
  const above = rounded(Math.max(...today) + random.between(0.15, 0.5) * setting.level);
  const below = rounded(Math.min(...today) - random.between(0.1, 0.35) * setting.level);
  const knockOut = random.pick([{ above }, { below }, { above, below }]);
  return { ...option, dates: option.dates ?? drawDateCount(random, setting), knockOut };
}

/** A generated payoff: as it stands, on a large notional, or as a share of the spots' level. */
export function drawCustom(random: Random, setting: Setting, shapes?: readonly Shape[]): DrawnContract {
  const { assets, level } = setting;
  const schedule = drawSchedule(random, setting);
  const payoff = drawPayoff(random, { assets, level, times: timesOf(schedule) }, shapes);
  const contract: CustomTerms = { type: 'custom', payoff, ...schedule };
  const units = random.pick([100, 1e6]);
  return random.pick([
    { contract, notional: level },
    { contract, notional: level },
    { contract: { ...contract, payoff: infix(units, '*', payoff) }, notional: units * level },
    { contract: { ...contract, payoff: infix(payoff, '/', level) }, notional: 1 },
  ]);
}

/** A built-in option, a knock-out or a generated payoff. */
export function drawAnyContract(random: Random, setting: Setting, model: ModelTerms): DrawnContract {
  const draw = random.pick([drawOption, drawOption, drawKnockOut, undefined, undefined]);
  return draw ? { contract: draw(random, setting, model), notional: setting.level } : drawCustom(random, setting);
}
