// Puts the error of inexact steps into a pricing's errors and interval.
import { intervalOf, isTooWide, priceFloor } from '../../methods/interval.js';
import type { Pricing, PricingContext } from '../../methods/method.js';
import { upperBoundOf } from '../../methods/regression/trial.js';
import { combineErrors, Z_95, type Estimate } from '../../numerics/moments.js';
import { marginOf, wideningOf } from './plan.js';

/** Steps that take this share of too wide an interval are its cause. */
const MAIN_SHARE = 1 / 3;

/** Its size is no chance, so it adds to the 95% limit whole; only the noise in measuring it adds in squares. */
function widened({ value, stdError }: Estimate, error: Estimate, size = Math.abs(error.value)): Estimate {
  return { value, stdError: combineErrors(stdError, error.stdError) + size / Z_95 };
}

/** Widens the error of a value that was found without substeps, by the error that a pricing found in those. */
export function onWholeSteps(estimate: Estimate, { wholeStepError }: Pricing): Estimate {
  return wholeStepError ? widened(estimate, wholeStepError) : estimate;
}

/** A standard error has no side, but an interval has, so it needs the whole error only on one. */
function intervalWith({ problem }: PricingContext, found: Pricing, error: Estimate): Pricing['interval'] {
  const { lower, upper, interval } = found;
  const [below, above] = wideningOf(error);
  const { leastValue } = problem.contract;
  const noise = Z_95 * error.stdError;
  if (interval) return [Math.max(interval[0] - below - noise, leastValue), interval[1] + above + noise];
  return upper && intervalOf(widened(lower, error, below), widened(upper, error, above), leastValue);
}

function mendOf({ problem, budget }: PricingContext): string {
  if (problem.spec.model.maxStep !== undefined)
    return 'more paths cannot narrow that; shorten model.maxStep, or remove it';
  if (budget !== undefined) return 'measuring or refining them would pass the budget; set budget higher to go further';
  return 'finer steps would pass the limit on work; set a shorter model.maxStep to go further';
}

/** Warns where the steps are why a price misses the tolerance, or where a method that meets its own share has not. */
function warningsAbout(context: PricingContext, pricing: Pricing, error: Estimate): string[] {
  const margin = marginOf(error);
  const { price, interval: [low, high] = [-margin, margin], exerciseRule, warnings } = pricing;
  const isCause = 2 * margin >= MAIN_SHARE * (high - low) || (exerciseRule && warnings.length === 0);
  if (!isCause || !isTooWide(context, [low, high], Math.max(Math.abs(price), priceFloor(context)))) return [];
  const doubt = `Time steps may move the price by up to ${margin.toPrecision(2)}, which the errors include`;
  return [`${doubt}, and ${mendOf(context)}.`];
}

/** Today's reward owes nothing to the steps, so it stands where their error cannot lift the value of holding to it. */
function isExercisedWhateverTheSteps({ lower, exerciseRule: rule }: Pricing, error: Estimate): boolean {
  if (!rule || rule.policy) return false;
  const { value, stdError } = upperBoundOf(rule.trial);
  return value + Z_95 * stdError + marginOf(error) < lower.value;
}

/** `error` is what exact steps would add to the price that was `found`. */
export function withSteppingErrors(context: PricingContext, found: Pricing, error: Estimate): Pricing {
  const european = found.european && widened(found.european, error);
  if (isExercisedWhateverTheSteps(found, error)) return { ...found, european };
  const pricing = {
    ...found,
    lower: widened(found.lower, error),
    upper: found.upper && widened(found.upper, error),
    european,
    interval: intervalWith(context, found, error),
  };
  const own = warningsAbout(context, pricing, error);
  return { ...pricing, warnings: [...found.warnings, ...own], widthWarnings: [...(found.widthWarnings ?? []), ...own] };
}
