import { z } from 'zod';
import { PricingError, refuse, type FieldPath } from '../../errors.js';
import { List } from '../../formulas/evaluate.js';
import { COMPARISONS, parse, partsOf, type Expression } from '../../formulas/parse.js';
import { hull, rangeOf } from '../../formulas/range.js';
import { kernels } from '../../kernels/paths.js';
import type { Model } from '../../models/model.js';
import { driversOf, type Drivers } from '../drivers.js';
import { productIn } from '../products.js';
import { readFormula } from '../read-formula.js';
import type { Underlying } from './underlying.js';

export const customFields = {
  payoff: z.string().optional().describe('An expression in S, S[i] and t, floored at zero.'),
  features: z
    .array(z.string())
    .max(4)
    .optional()
    .describe('Expressions that the value depends on, to tighten the bounds.'),
};

function read(source: string, path: FieldPath, assets: number): { expression: Expression } & Drivers {
  return readFormula(source, path, () => {
    const expression = parse(source);
    return { expression, ...driversOf(expression, assets) };
  });
}

/** A user's own payoff, as an underlying struck at zero. */
export function resolveCustom(
  spec: z.output<z.ZodObject<typeof customFields>>,
  { assets, proportional }: Model,
): Underlying {
  const source =
    spec.payoff ?? refuse('contract.payoff', 'is missing; give an expression such as "max(S) - 100"', 'missing');
  const { expression, ...found } = read(source, ['contract', 'payoff'], assets);
  const product = proportional ? productIn(expression, assets) : undefined;
  const drivers = product ? { ...found, drivers: [product], hasTooMany: false } : found;
  const hints = (spec.features ?? []).map((text, i) => read(text, ['contract', 'features', i], assets).expression);
  const jumps = partsOf(expression).some((part) => part.kind === 'call' && [...COMPARISONS, 'if'].includes(part.name));
  return {
    history: 'none',
    discontinuity: jumps ? 'the payoff has a comparison or an if' : undefined,
    range: (prices, until) => rangeOf(expression, { S: List.of(prices), t: hull(0, until) }),
    attach(update, { timeline: { times, canExercise }, prices }) {
      const t = (step: number): number => times[step];
      const value = update.with({ t, S: prices }).keep(expression);
      update.call((step) => {
        if (!canExercise[step] || !kernels.anyNonFinite(value.address, update.block.count)) return;
        throw new PricingError(
          `contract.payoff is NaN or infinite on some paths at time ${times[step]}; guard its log, sqrt, power or division with max or if`,
        );
      });
      return { value, dependence: { kind: 'formula', payoff: expression, hints, ...drivers } };
    },
  };
}
