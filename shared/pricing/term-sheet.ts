import { withoutChoices } from '../contracts/term-sheet/index.js';
import type { TermSheetSpec } from '../contracts/term-sheet/schema.js';
import { plainValue } from '../methods/european.js';
import { methodOf, type MethodSpec } from '../methods/index.js';
import type { Pricing, PricingContext } from '../methods/method.js';
import type { Estimate } from '../numerics/moments.js';
import { resolveProblem } from '../problem/problem.js';
import { priceInSteps } from './stepping/index.js';
import { onWholeSteps } from './stepping/widen.js';

async function valueWithoutChoices(context: PricingContext): Promise<Estimate> {
  const { spec, contract } = context.problem;
  const passive = withoutChoices(spec.contract as TermSheetSpec, contract);
  if (!passive) return { value: 0, stdError: 0 };
  return (await plainValue(context, resolveProblem({ ...spec, contract: passive }))).lower;
}

async function priceToday(context: PricingContext): Promise<Pricing> {
  const { lower, diagnostics } = await plainValue(context, context.problem, 1);
  return { price: lower.value, lower, upper: lower, warnings: [], diagnostics };
}

/** A term sheet's price, with its value if nobody uses a right. */
export async function priceTermSheet(context: PricingContext, options: MethodSpec): Promise<Pricing> {
  const { timeline } = context.problem;
  const [pricing, passive] = await Promise.all([
    timeline.steps === 0 ? priceToday(context) : priceInSteps(context, methodOf(options), options),
    timeline.canExercise.includes(true) ? valueWithoutChoices(context) : undefined,
  ]);
  const value = passive ? onWholeSteps(passive, pricing) : pricing.lower;
  return { ...pricing, diagnostics: { ...pricing.diagnostics, withoutChoices: { ...value } } };
}
