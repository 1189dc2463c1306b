import { z } from 'zod';
import { PricingError, refuse, type FieldPath } from '../errors.js';
import { List } from '../formulas/evaluate.js';
import { COMPARISONS, FormulaError, parse, partsOf, type Expression } from '../formulas/parse.js';
import { hull, rangeOf } from '../formulas/range.js';
import { kernels } from '../kernels/paths.js';
import type { Model } from '../models/model.js';
import { sum, tabulate } from '../numerics/elementary.js';
import { describeOrderStatistic } from '../signals/order-statistic.js';
import { describeRace } from '../signals/ranks.js';
import type { Signals } from '../signals/signals.js';
import { describeBasket, describeProduct } from '../signals/sum.js';
import { describeWholeState, FEW_ASSETS } from '../signals/whole-state.js';
import type { Problem } from '../study/problem.js';
import type { Underlying } from './contract.js';
import { dependenceOf, type Dependence, type Driver } from './custom-shape.js';

export const customFields = {
  payoff: z.string().optional().describe('An expression in S, S[i] and t, floored at zero.'),
  features: z
    .array(z.string())
    .max(4)
    .optional()
    .describe('Expressions that the value depends on, to tighten the bounds.'),
};

/** Parses and checks an expression, turning its faults into a message that points at the column. */
function read(source: string, path: FieldPath, assets: number): { expression: Expression } & Dependence {
  try {
    const expression = parse(source);
    return { expression, ...dependenceOf(expression, assets) };
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const start = Math.max(0, error.column - 40);
    const excerpt = source.slice(start, start + 80).replace(/[^ -~]/g, ' ');
    refuse(path, `${error.message}\n    ${excerpt}\n    ${' '.repeat(error.column - 1 - start)}^`);
  }
}

/** Only a driver's direction matters, so its weights are scaled to make it as large as the problem's `level`. */
function describeDriver(signals: Signals, driver: Driver, alone: boolean): void {
  const { model, level, priceLevels } = signals.problem;
  const { assets, market } = model;
  if (driver.kind === 'race') {
    const largest = Math.max(...driver.assets.map((asset, leg) => driver.weights[leg] * priceLevels[asset]));
    const race = { ...driver, weights: driver.weights.map((weight) => (weight * level) / largest) };
    return race.middleRank
      ? describeOrderStatistic(signals, race, race.middleRank)
      : describeRace(signals, race, alone);
  }
  const sizeOf = (asset: number): number => (driver.kind === 'sum' ? priceLevels[asset] / level : 1);
  const size = sum([...driver.weights].map(([asset, weight]) => Math.abs(weight) * sizeOf(asset)));
  const weights = tabulate(assets, (i) => (driver.weights.get(i) ?? 0) / size || 0);
  const { before } = signals;
  before.bind({ weights, spots: market.spots });
  if (driver.kind === 'sum') describeBasket(signals, before.keep('sum(weights * S)'), weights, alone);
  else describeProduct(signals, before.keep('level * exp(sum(weights * log(S / spots)))'), weights, alone);
}

/** A user's feature over its size at prices around today's, since the fit's ridge takes features to be about 1. */
function ofUnitSize(feature: Expression, { priceLevels, timeline }: Problem): Expression {
  const S = List.of(priceLevels.map((level) => hull(level / 2, level)));
  const { low, high } = rangeOf(feature, { S, t: hull(0, timeline.maturity) });
  const size = Math.max(-low, high);
  const { column } = feature;
  const divisor = { kind: 'number', value: size > 0 && size < Infinity ? size : 1, column } as const;
  return { kind: 'call', name: '/', operands: [feature, divisor], column };
}

/** Stands in for drivers that are too many to tell apart: the mean, and who is highest and lowest. */
function generalDrivers(assets: number): Driver[] {
  const race = { kind: 'race', assets: tabulate(assets, (i) => i), weights: tabulate(assets, () => 1) } as const;
  const mean: Driver = { kind: 'sum', weights: new Map(race.assets.map((i) => [i, 1])) };
  return assets > 1 ? [mean, { ...race, sign: 1 }, { ...race, sign: -1 }] : [mean];
}

/** A user's own payoff, as an underlying struck at zero. */
export function resolveCustom(spec: z.output<z.ZodObject<typeof customFields>>, { assets }: Model): Underlying {
  const source =
    spec.payoff ?? refuse('contract.payoff', 'is missing; give an expression such as "max(S) - 100"', 'missing');
  const { expression, drivers: found, assets: used } = read(source, ['contract', 'payoff'], assets);
  const features = (spec.features ?? []).map((text, i) => read(text, ['contract', 'features', i], assets).expression);
  const drivers = found.length > 0 ? found : generalDrivers(assets);
  const jumps = partsOf(expression).some((part) => part.kind === 'call' && [...COMPARISONS, 'if'].includes(part.name));
  return {
    history: 'none',
    discontinuity: jumps ? 'the payoff has a comparison or an if' : undefined,
    range: (prices, until) => rangeOf(expression, { S: List.of(prices), t: hull(0, until) }),
    attach(update, { timeline: { times, canExercise } }) {
      const t = (step: number): number => times[step];
      const value = update.bind({ t }).keep(expression);
      update.call((step) => {
        if (!canExercise[step] || !kernels.anyNonFinite(value.address, update.block.count)) return;
        throw new PricingError(
          `contract.payoff is NaN or infinite on some paths at time ${times[step]}; guard its log, sqrt, power or division with max or if`,
        );
      });
      return {
        value,
        describe(signals) {
          const [first] = drivers;
          const hints = features.map((feature) => ofUnitSize(feature, signals.problem));
          const alone = found.length === 1 && !(first.kind === 'race' && first.rough);
          signals.before.bind({ t, perPayoff: 1 / (signals.payoffPerPrice * signals.problem.level) });
          if (!alone && used.length > 0 && used.length <= FEW_ASSETS) {
            return describeWholeState(signals, expression, used, hints);
          }
          if (!alone) signals.addFeatures('moneyness * perPayoff');
          signals.addFeatures(...hints);
          signals.inTurns(
            drivers.map((driver) => () => describeDriver(signals, driver, alone && features.length === 0)),
          );
        },
      };
    },
  };
}
