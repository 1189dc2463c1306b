// The one lower-bound runner. A method supplies a shard that calls `Walk.earn` with its own stopping rule.
import { PricingError } from '../errors.js';
import { sum } from '../numerics/elementary.js';
import {
  combineErrors,
  estimateOf,
  mergeMoments,
  NO_MOMENTS,
  Z_95,
  type Estimate,
  type Moments,
} from '../numerics/moments.js';
import type { Input, ShardKind } from '../shards/shard.js';
import { splitPaths } from '../shards/split.js';
import type { PathRange } from '../simulation/random.js';
import type { Problem } from '../study/problem.js';
import type { Diagnostics } from '../study/result.js';
import type { PricingContext } from './method.js';

/** A `LowerBoundResult`. */
interface Earned {
  readonly value: Moments;
  readonly exercised: readonly number[];
  readonly steps: number;
  readonly rewardToday: number;
}

export interface LowerBoundPlan {
  readonly kind: ShardKind<PathRange, Earned>;
  readonly inputs?: Readonly<Record<string, Input>>;
  readonly paths: number;
  /** Nanoseconds that the rule adds to each path-step. */
  readonly ruleCost?: number;
  /** `primal` unless given. No path of it may have had a part in making the rule. */
  readonly stage?: string;
  /** An earlier result of the same plan on fewer paths, which are not simulated again. */
  readonly extending?: LowerBound;
}

export interface LowerBound extends Earned {
  /** The value of the rule, or of exercising today if that is more. */
  readonly lower: Estimate;
  /** The value of the rule if exercising today is passed up. */
  readonly held: Estimate;
  /** Paths that ended with a positive reward. */
  readonly paying: number;
  readonly warnings: string[];
  readonly diagnostics: Diagnostics;
}

/** With fewer paying paths than this, the sample's own spread is not to be trusted. */
export const FEW_PAYING_PATHS = 100;

/** The relative rounding error of one float32 operation. */
const FLOAT32_ROUNDING = 6e-8;

/**
 * The larger of an estimate and a known amount, such as today's reward. Its error reaches as far as the larger of
 * that amount and the estimate's own 95% limit, on the `side` that matters: −1 for a lower bound, 1 for an upper.
 */
export function atLeast(amount: number, { value, stdError }: Estimate, side: -1 | 1): Estimate {
  const limit = value + side * Z_95 * stdError;
  // Hedges can leave a worthless option a little under 0, but knowing that it is not makes it no more certain.
  if (amount <= 0 || Math.min(value, limit) >= amount) return { value: Math.max(value, 0), stdError };
  return {
    value: Math.max(value, amount),
    stdError: Math.abs(Math.max(limit, amount) - Math.max(value, amount)) / Z_95,
  };
}

/**
 * Widens an error to cover float32's rounding over `steps` steps, which no number of paths averages away where little
 * is random. It reaches the price only through the share of paths that pay.
 */
export function withRounding(
  { level, timeline, model }: Problem,
  { value, stdError }: Estimate,
  steps = timeline.steps,
  paying = 1,
): Estimate {
  const size = value === 0 ? 0 : Math.max(paying * level, Math.abs(value));
  // Without volatility every step may round the same way.
  const isStill = model.market.volatilities.some((curve) => curve.values.includes(0));
  return {
    value,
    stdError: combineErrors(
      stdError,
      FLOAT32_ROUNDING * size * Math.max(Math.sqrt(steps + 2), isStill ? steps / 2 : 0),
    ),
  };
}

function mergeEarned(a: Earned, b: Earned): Earned {
  const exercised = a.exercised.map((count, step) => count + b.exercised[step]);
  return { value: mergeMoments(a.value, b.value), exercised, steps: a.steps + b.steps, rewardToday: b.rewardToday };
}

function exerciseProfile({ timeline }: Problem, { exercised, value }: Earned, today: boolean): Diagnostics['exercise'] {
  const steps = timeline.canExercise.flatMap((allowed, step) => (allowed ? [step] : []));
  const probability = (step: number): number =>
    today ? Number(step === 0) : exercised[step] / Math.max(value.count, 1);
  return { times: steps.map((step) => timeline.times[step]), probabilities: steps.map(probability) };
}

/** Values a stopping rule on fresh paths. */
export async function lowerBound(context: PricingContext, plan: LowerBoundPlan): Promise<LowerBound> {
  const { problem, seed } = context;
  const { kind, inputs, paths, ruleCost = 0, stage = 'primal' } = plan;
  const start = plan.extending ?? {
    value: NO_MOMENTS,
    exercised: problem.timeline.times.map(() => 0),
    steps: 0,
    rewardToday: 0,
  };
  const done = start.value.count;
  const ranges = splitPaths({ seed, stage }, paths - done, problem.timeline.steps * (problem.stepCost + ruleCost));
  const further = ranges.map((range) => ({ ...range, first: done + range.first }));
  const earned = (await context.run(kind, further, inputs)).reduce<Earned>(mergeEarned, start);
  const { value, stdError } = estimateOf(earned.value);
  if (!Number.isFinite(value + stdError + earned.rewardToday)) {
    throw new PricingError('prices left the range of float32; lower the volatility, the rate or the price level');
  }

  const paying = sum(earned.exercised);
  const rare = paying < Math.min(FEW_PAYING_PATHS, paths / 2) && problem.spread > 0;
  // Rewards that were not seen may still come once in as many paths; the error allows for a couple of them.
  const held = { value, stdError: rare ? combineErrors(stdError, (2 * problem.spread) / paths) : stdError };
  const today = earned.rewardToday > 0 && earned.rewardToday >= value;
  const rounding = today ? { steps: 0, paying: 1 } : { steps: problem.timeline.steps, paying: paying / paths };
  const seen = paying === 0 ? `None of ${paths} paths` : `Only ${paying} of ${paths} paths`;
  const doubt = `${seen} ended in the money, so the price is known only to be small and its error is rough; more paths would help.`;
  return {
    ...earned,
    held,
    paying,
    lower: withRounding(problem, atLeast(earned.rewardToday, held, -1), rounding.steps, rounding.paying),
    warnings: !today && (rare || (paying === 0 && problem.timeline.steps > 0)) ? [doubt] : [],
    diagnostics: { primalPaths: paths, exercise: exerciseProfile(problem, earned, today) },
  };
}
