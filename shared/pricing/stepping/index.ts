// Prices a problem whose steps are not exact: finely enough for the tolerance, and with what is left in the errors.
import type { MethodDefinition, Pricing, PricingContext } from '../../methods/method.js';
import { studyBudgetFor } from '../../methods/regression/sizing/work-meter.js';
import { withSubsteps } from '../../problem/problem.js';
import { chooseStepping, type Stepping } from './choose.js';
import { compare, weakOrderOf } from './compare.js';
import { errorLeft, type Comparison } from './plan.js';
import { withSteppingErrors } from './widen.js';

/** The multiples of its coupled paths that a top-up chooses among. */
const TOP_UPS = [2, 4, 8];

/**
 * The choice of steps guesses the gap before it is measured. Where the gap leaves too little room for the error's noise,
 * further coupled paths cut that noise, within `spareWork` nanoseconds, and the pricing stands.
 */
async function toppedUp(
  context: PricingContext,
  found: Pricing,
  { comparison: first, substeps, fitted, twinCost, mostTwins }: Stepping,
  spareWork: number,
): Promise<Comparison> {
  const affordable = Math.min(mostTwins, first.difference.count + spareWork / twinCost);
  for (let comparison = first; ;) {
    const { value, stdError } = errorLeft(comparison, substeps);
    const wouldFit = (times: number): boolean =>
      withSteppingErrors(context, found, { value, stdError: stdError / Math.sqrt(times) }).warnings.length === 0;
    const { count } = comparison.difference;
    const times = wouldFit(1) ? undefined : TOP_UPS.find((times) => times * count <= affordable && wouldFit(times));
    if (times === undefined) return comparison;
    comparison = await compare(context, fitted.policy, comparison, times * count, twinCost);
  }
}

/** A method's price, with the error of inexact steps refined to fit the tolerance and included. */
export async function priceInSteps(
  context: PricingContext,
  method: MethodDefinition,
  options: { type: string },
): Promise<Pricing> {
  const weakOrder = weakOrderOf(context.problem);
  if (weakOrder === undefined) return method.price(context, options);
  const chosen = await chooseStepping(context, weakOrder);
  const { substeps, room, fitted, work } = chosen;
  const budget = context.budget === undefined ? undefined : Math.max(context.budget - work, 0);
  const budgetFor = (own: number): number => studyBudgetFor(context, work + own);
  const found = await method.price(
    context.with({ problem: withSubsteps(context.problem, substeps), ...room, budget, budgetFor, fitted }),
    options,
  );
  const comparison = await toppedUp(context, found, chosen, (budget ?? Infinity) - (found.exerciseRule?.work ?? 0));
  const error = errorLeft(comparison, substeps);
  const stepping = { substeps, error: Math.abs(error.value), stdError: error.stdError };
  return {
    ...withSteppingErrors(context, found, error),
    diagnostics: { ...found.diagnostics, stepping },
    wholeStepError: errorLeft(comparison, 1),
  };
}
