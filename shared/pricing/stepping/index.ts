// Prices a problem whose steps are not exact: finely enough for the tolerance, and with what is left in the errors.
import { PricingError } from '../../errors.js';
import { intervalOf, isTooWide, priceFloor } from '../../methods/interval.js';
import type { FittedPolicy, MethodDefinition, Pricing, PricingContext } from '../../methods/method.js';
import { firstPolicy } from '../../methods/regression/fit/first-fit.js';
import { refit } from '../../methods/regression/fit/refit.js';
import { costsOf } from '../../methods/regression/sizing/costs.js';
import { WORK_LIMIT } from '../../methods/regression/sizing/work-meter.js';
import { clamp } from '../../numerics/elementary.js';
import { combineErrors, estimateOf, varianceOf, Z_95, type Estimate } from '../../numerics/moments.js';
import { withSubsteps, type Problem } from '../../problem/problem.js';
import { SECOND } from '../../shards/split.js';
import { compare, noComparison, weakOrderOf } from './compare.js';
import {
  errorLeft,
  planStepping,
  reachableWidth,
  TWINS_GROWTH,
  widthLeft,
  type Comparison,
  type SteppingChoices,
  type SteppingError,
} from './plan.js';

const SUBSTEPS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32];

/** Substeps on a whole path stop here, which keeps the model's schedules small. */
const MOST_SUBSTEPS_IN_ALL = 40_000;

/** The first comparison: enough paths to show their variance, within little work. */
const FIRST_TWINS = { fewest: 1024, most: 8192, work: 0.03 * SECOND };

/** The share of the limit on work that comparing may take. */
const TWINS_SHARE = 1 / 5;

/**
 * A better policy's control variates make the comparison less noisy; it is fitted where that is `saving` times
 * cheaper, until a fit leaves over the share `stalled` of the variance.
 */
const REFIT = { growth: 4, saving: 3, stalled: 0.8 };

/** The method keeps at least this share of the width. */
const LEAST_SHARE = 1 / 4;

/** Steps that take this share of too wide an interval are its cause. */
const MAIN_SHARE = 1 / 3;

interface Stepping {
  readonly substeps: number;
  readonly error: SteppingError;
  readonly wholeStepError: SteppingError;
  /** The tolerance that the error leaves for the method. */
  readonly tolerance: number;
  readonly fitted: FittedPolicy;
  /** Nanoseconds that the choice took. */
  readonly work: number;
}

/** A study's own `maxStep` stands. */
function allowedSubsteps({ spec, timeline }: Problem): number[] {
  if (spec.model.maxStep !== undefined) return [1];
  return SUBSTEPS.filter((substeps) => substeps * timeline.steps <= MOST_SUBSTEPS_IN_ALL);
}

async function chooseStepping(context: PricingContext, weakOrder: number): Promise<Stepping> {
  const { problem, tolerance } = context;
  const costs = costsOf(context);
  const workLimit = context.budget ?? WORK_LIMIT;
  const empty = noComparison(problem, weakOrder);
  const pathCost = (substeps: number): number => problem.timeline.steps * (substeps * problem.stepCost + costs.rule);
  const twinCost = pathCost(1) + pathCost(empty.refinement);
  const priceIn = ({ value }: Comparison): number => Math.max(Math.abs(value.mean), priceFloor(context));
  const choicesAfter = (comparison: Comparison): SteppingChoices => {
    const narrowest = 2 * Z_95 * Math.sqrt((varianceOf(comparison.value) * pathCost(1)) / workLimit);
    const width = Math.max(tolerance * priceIn(comparison), narrowest);
    return { substeps: allowedSubsteps(problem), width, pathCost, mostTwins: (TWINS_SHARE * workLimit) / twinCost };
  };

  const firstTwins = Math.round(clamp(FIRST_TWINS.work / twinCost, FIRST_TWINS.fewest, FIRST_TWINS.most));
  let trainingPaths = costs.firstFitPaths;
  // Only a fit on substeps learns the control variate for what an average does between the ends of a step.
  const fitting = context.with({ problem: withSubsteps(problem, problem.contract.averagesContinuously ? 2 : 1) });
  let policy = await firstPolicy(fitting, trainingPaths);
  let comparison = await compare(context, policy, empty, firstTwins, twinCost);
  // The paths grow in each round and `mostTwins` bounds them, as the work of comparing bounds the fits.
  for (let round = 0, varianceBeforeRefit = Infinity; ;) {
    const { value, stdError } = estimateOf(comparison.difference);
    if (!Number.isFinite(value + stdError)) {
      throw new PricingError('prices left the range of float32; lower the volatility, the rate or the price level');
    }
    const choices = choicesAfter(comparison);
    const { substeps, twins } = planStepping(comparison, choices);
    const { count } = comparison.difference;
    if (twins === count) {
      const error = errorLeft(comparison, substeps);
      const wanted = reachableWidth(comparison, { ...choices, width: tolerance * priceIn(comparison) });
      const share = wanted > 0 ? Math.max(widthLeft(error, wanted) / wanted, LEAST_SHARE) : 1;
      return {
        work: count * twinCost + trainingPaths * costs.trainingPath,
        fitted: { policy, trainingPaths, round },
        substeps,
        error,
        wholeStepError: errorLeft(comparison, 1),
        tolerance: share * (wanted / priceIn(comparison) || tolerance),
      };
    }
    const hasStalled = varianceOf(comparison.difference) > REFIT.stalled * varianceBeforeRefit;
    if (
      count === firstTwins &&
      !hasStalled &&
      REFIT.saving * REFIT.growth * trainingPaths * costs.trainingPath < twins * twinCost
    ) {
      varianceBeforeRefit = varianceOf(comparison.difference);
      trainingPaths *= REFIT.growth;
      policy = await refit(fitting, policy, trainingPaths, costs.trainingPath, ++round);
      comparison = await compare(context, policy, empty, firstTwins, twinCost);
    } else {
      comparison = await compare(context, policy, comparison, TWINS_GROWTH * count, twinCost);
    }
  }
}

/** The error's size is no chance, so it adds to the 95% limits whole; only the noise in measuring it adds in squares. */
function withSteppingError({ value, stdError }: Estimate, error: SteppingError): Estimate {
  return { value, stdError: combineErrors(stdError, error.stdError) + error.size / Z_95 };
}

/** Widens the error of a value that was found without substeps, by the error that a pricing found in those. */
export function onWholeSteps(estimate: Estimate, { wholeStepError }: Pricing): Estimate {
  return wholeStepError ? withSteppingError(estimate, wholeStepError) : estimate;
}

/** Warns where the steps are why a price misses the tolerance. */
function warningsAbout(context: PricingContext, { price, lower, upper }: Pricing, margin: number): string[] {
  const scale = Math.max(Math.abs(price), priceFloor(context));
  const [low, high] = upper ? intervalOf(lower, upper, context.problem.contract.leastValue) : [-margin, margin];
  if (!isTooWide(context, [low, high], scale) || 2 * margin < MAIN_SHARE * (high - low)) return [];
  const mend =
    context.problem.spec.model.maxStep === undefined
      ? 'finer steps would pass the limit on work; set a shorter model.maxStep to go further'
      : 'more paths cannot narrow that; shorten model.maxStep, or remove it';
  return [`Time steps may move the price by up to ${margin.toPrecision(2)}, which the errors include, and ${mend}.`];
}

/** A method's price, with the error of inexact steps refined to fit the tolerance and included. */
export async function priceInSteps(
  context: PricingContext,
  method: MethodDefinition,
  options: { type: string },
): Promise<Pricing> {
  const weakOrder = weakOrderOf(context.problem);
  if (weakOrder === undefined) return method.price(context, options);
  const { substeps, error, wholeStepError, tolerance, fitted, work } = await chooseStepping(context, weakOrder);
  const budget = context.budget === undefined ? undefined : Math.max(context.budget - work, 0);
  const found = await method.price(
    context.with({ problem: withSubsteps(context.problem, substeps), tolerance, budget, fitted }),
    options,
  );
  const margin = error.size + Z_95 * error.stdError;
  const pricing = {
    ...found,
    lower: withSteppingError(found.lower, error),
    upper: found.upper && withSteppingError(found.upper, error),
    european: found.european && withSteppingError(found.european, error),
    interval:
      found.interval &&
      ([
        Math.max(found.interval[0] - margin, context.problem.contract.leastValue),
        found.interval[1] + margin,
      ] as const),
    diagnostics: { ...found.diagnostics, stepping: { substeps, error: error.size, stdError: error.stdError } },
    wholeStepError,
  };
  return { ...pricing, warnings: [...found.warnings, ...warningsAbout(context, pricing, margin)] };
}
