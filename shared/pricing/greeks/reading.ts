// Runs one stencil on some paths, and reads each derivative and its errors off the sums.
import { roundingError } from '../../methods/allowances.js';
import type { PolicyTrial, PricingContext } from '../../methods/method.js';
import { clamp } from '../../numerics/elementary.js';
import { combineErrors, estimateOf, mergeMoments, type Estimate } from '../../numerics/moments.js';
import { payoffScaleOf } from '../../problem/payoff-scale.js';
import { splitPaths } from '../../shards/split.js';
import { differencesShard, type TodaysChoices } from './differences-shard.js';
import type { Move } from './moves.js';
import type { Stencil } from './stencils.js';

/** What Greeks are measured on. */
export interface Subject {
  readonly context: PricingContext;
  /** Absent where the contract ends today. */
  readonly trial?: PolicyTrial;
  readonly today: TodaysChoices;
  readonly ageingSteps: number;
}

export interface Reading {
  readonly value: number;
  readonly paths: number;
  /** The standard error that more paths would shrink, and that for float32's rounding. */
  readonly noise: number;
  readonly rounding: number;
  /** The value less that of the difference of lower order. */
  readonly correction: Estimate;
}

/** Nanoseconds to weigh what a path earned in one market. */
const WEIGHING_COST = 6;

export function pathCostOf({ trial }: Subject, markets: number): number {
  return markets * ((trial?.pathCost ?? 0) + WEIGHING_COST);
}

/** The means of weighted sums of what each path earns in some markets. */
export async function weighMarkets(
  subject: Subject,
  markets: readonly (readonly Move[])[],
  sums: readonly (readonly number[])[],
  paths: number,
  stage: string,
): Promise<Estimate[]> {
  const { context, trial, today, ageingSteps } = subject;
  const task = {
    markets: markets.map((moves) => ({ moves })),
    sums: sums.map((weights) => ({ weights })),
    today,
    ageingSteps,
  };
  const ranges = splitPaths({ seed: context.seed, stage }, paths, pathCostOf(subject, markets.length));
  const requests = ranges.map((range) => ({ ...task, paths: range }));
  const results = await context.run(differencesShard, requests, trial && { policy: trial.policy });
  return sums.map((_, i) => estimateOf(results.map((result) => result.sums[i]).reduce(mergeMoments)));
}

/** What one path that the sample lacks might add to a price: half a typical payment, or of what the price itself allows for. */
function unseenPayment({ context, trial }: Subject, paths: number): number {
  if (!trial || context.problem.priceDeviation === 0) return 0;
  return Math.min(payoffScaleOf(context.problem).typicalPayment / paths, trial.value.stdError) / 2;
}

/** Weights add up to 0 only to within float64's rounding, which leaves less than this share of float32's. */
const NO_CHANGE = 1e-6;

export async function read(subject: Subject, stencil: Stencil, paths: number, stage: string): Promise<Reading[]> {
  const { context, trial } = subject;
  const sums = stencil.differences.flatMap(({ weights, lowerOrder }) => [
    weights,
    weights.map((weight, i) => weight - lowerOrder[i]),
  ]);
  const means = await weighMarkets(subject, stencil.markets, sums, paths, stage);
  const priceRounding = trial
    ? roundingError(context.problem, trial.value.value, undefined, 0)
    : roundingError(context.problem, Number.MIN_VALUE, 0);
  const unseen = unseenPayment(subject, paths);
  return stencil.differences.map((_, i) => {
    const [own, correction] = [2 * i, 2 * i + 1].map((place) => {
      const gain = sums[place].reduce((total, weight) => combineErrors(total, weight), 0);
      const { value, stdError } = means[place];
      const rounding = gain * priceRounding;
      if (!trial && Math.abs(value) <= NO_CHANGE * rounding) return { value: 0, noise: 0, rounding: 0 };
      return { value, noise: combineErrors(stdError, gain * unseen), rounding };
    });
    const stdError = combineErrors(correction.noise, correction.rounding);
    return { ...own, paths, correction: { value: correction.value, stdError } };
  });
}

/**
 * While the correction is under `smallUpTo` of the value, the price is smooth over the step and the bias that is left is
 * a small share of it. A large one means that the step spans a kink, and shows only part of the bias.
 */
const BIAS_PER_CORRECTION = { smallUpTo: 0.05, least: 0.25, most: 3 };

/** The standard error that stands for the bias of the step. */
export function stepError({ value, correction }: Reading): number {
  const { smallUpTo, least, most } = BIAS_PER_CORRECTION;
  const size = Math.abs(correction.value);
  const beyondNoise = Math.max(size - 2 * correction.stdError, 0);
  return size * clamp(beyondNoise / (smallUpTo * Math.abs(value)) || 0, least, most);
}

export function estimateFrom(reading: Reading): Estimate {
  return { value: reading.value, stdError: combineErrors(reading.noise, reading.rounding, stepError(reading)) };
}
