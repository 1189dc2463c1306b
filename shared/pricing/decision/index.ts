// Whether to use a choice that is open today, with the value of doing so and of holding on.
import type { Pricing, PricingContext } from '../../methods/method.js';
import { decideOption } from './option.js';
import { decideSheet } from './term-sheet.js';
import { optionBranches, type Today } from './today.js';

export async function decideToday(context: PricingContext, pricing: Pricing): Promise<Today> {
  const { exerciseRule: rule } = pricing;
  const { timeline, spec } = rule?.problem ?? context.problem;
  const isSheet = spec.contract.type === 'term-sheet';
  if (!rule || !timeline.canExercise[0]) return { branches: optionBranches(1) };
  return isSheet ? decideSheet(context, pricing, rule) : decideOption(context, pricing, rule);
}
