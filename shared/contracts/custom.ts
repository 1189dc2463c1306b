import { z } from 'zod';
import { PricingError, refuse, type FieldPath } from '../errors.js';
import { COMPARISONS, FormulaError, parse, partsOf, type Expression } from '../formulas/parse.js';
import { kernels } from '../kernels/paths.js';
import type { Model } from '../models/model.js';
import { tabulate } from '../numerics/elementary.js';
import { describeOrderStatistic } from '../signals/order-statistic.js';
import { describeRace } from '../signals/ranks.js';
import type { Signals } from '../signals/signals.js';
import { describeBasket, describeProduct } from '../signals/sum.js';
import type { Underlying } from './contract.js';
import { driversOf, type Driver } from './custom-shape.js';

export const customFields = {
  payoff: z.string().optional().describe('An expression in S, S[i] and t, floored at zero.'),
  features: z
    .array(z.string())
    .max(4)
    .optional()
    .describe('Expressions that the value depends on, to tighten the bounds.'),
};

/** Parses and checks an expression, turning its faults into a message that points at the column. */
function read(source: string, path: FieldPath, assets: number): { expression: Expression; drivers: Driver[] } {
  try {
    const expression = parse(source);
    return { expression, drivers: driversOf(expression, assets) };
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const start = Math.max(0, error.column - 40);
    const excerpt = source.slice(start, start + 80).replace(/[^ -~]/g, ' ');
    refuse(path, `${error.message}\n    ${excerpt}\n    ${' '.repeat(error.column - 1 - start)}^`);
  }
}

function describeDriver(signals: Signals, driver: Driver, alone: boolean): void {
  if (driver.kind === 'race') {
    return driver.middleRank
      ? describeOrderStatistic(signals, driver, driver.middleRank)
      : describeRace(signals, driver, alone);
  }
  const { assets, market } = signals.problem.model;
  const largest = Math.max(...[...driver.weights.values()].map(Math.abs));
  // Only the direction matters, so the weights are brought to the size of a mean's.
  const weights = tabulate(assets, (i) => (driver.weights.get(i) ?? 0) / largest / driver.weights.size || 0);
  const { before } = signals;
  before.bind({ weights, spots: market.spots });
  if (driver.kind === 'sum') describeBasket(signals, before.keep('sum(weights * S)'), weights, alone);
  else describeProduct(signals, before.keep('level * exp(sum(weights * log(S / spots)))'), weights, alone);
}

/** Stands in for drivers that are too many to tell apart: the mean, and who is highest and lowest. */
function generalDrivers(assets: number): Driver[] {
  const race = { kind: 'race', assets: tabulate(assets, (i) => i), weights: tabulate(assets, () => 1) } as const;
  const mean: Driver = { kind: 'sum', weights: new Map(race.assets.map((i) => [i, 1])) };
  return assets > 1 ? [mean, { ...race, sign: 1 }, { ...race, sign: -1 }] : [mean];
}

/** A user's own payoff, as an underlying struck at zero. */
export function resolveCustom(spec: z.output<z.ZodObject<typeof customFields>>, { assets }: Model): Underlying {
  const source = spec.payoff ?? refuse('contract.payoff', 'is missing; give an expression such as "max(S) - 100"');
  const { expression, drivers: found } = read(source, ['contract', 'payoff'], assets);
  const features = (spec.features ?? []).map((text, i) => read(text, ['contract', 'features', i], assets).expression);
  const drivers = found.length > 0 ? found : generalDrivers(assets);
  const jumps = partsOf(expression).some((part) => part.kind === 'call' && [...COMPARISONS, 'if'].includes(part.name));
  return {
    history: 'none',
    discontinuity: jumps ? 'the payoff has a comparison or an if' : undefined,
    attach(update, { times, canExercise }) {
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
          const alone = drivers.length === 1;
          signals.before.bind({ t });
          if (!alone) signals.addFeatures('moneyness * inverse');
          signals.addFeatures(...features);
          signals.inTurns(
            drivers.map((driver) => () => describeDriver(signals, driver, alone && features.length === 0)),
          );
        },
      };
    },
  };
}
