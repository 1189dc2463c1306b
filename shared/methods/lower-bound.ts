// The one lower-bound runner. A method supplies a shard that calls `Walk.earn` with its own stopping rule.
import { PricingError } from '../errors.js';
import { combineErrors, estimateOf, mergeMoments, NO_MOMENTS, type Estimate } from '../numerics/moments.js';
import type { PathRange } from '../paths/random.js';
import type { Problem } from '../problem/problem.js';
import type { Earnings } from '../problem/walk.js';
import type { Input, ShardKind } from '../shards/shard.js';
import { splitPaths } from '../shards/split.js';
import { areFewPaying, atLeast, fewPayingWarning, rareEventError, withRounding } from './allowances.js';
import { cashFlowTable } from './cash-flow-table.js';
import { exerciseProfile } from './exercise-profile.js';
import type { Diagnostics } from './findings.js';
import type { PricingContext } from './method.js';

export interface LowerBoundPlan {
  readonly kind: ShardKind<PathRange, Earnings>;
  readonly inputs?: Readonly<Record<string, Input>>;
  readonly paths: number;
  /** Nanoseconds that the rule adds to each path-step. */
  readonly ruleCost?: number;
  /** `primal` unless given. No path of it may have had a part in making the rule. */
  readonly stage?: string;
  /** An earlier result of the same plan on fewer paths, which are not simulated again. */
  readonly extending?: LowerBound;
}

export interface LowerBound extends Earnings {
  /** The value of the rule, or of exercising today if that is more. */
  readonly lower: Estimate;
  /** The value of the rule if exercising today is passed up. */
  readonly held: Estimate;
  readonly warnings: string[];
  readonly diagnostics: Diagnostics;
}

export const NO_EARNINGS: Earnings = {
  value: NO_MOMENTS,
  controlGain: NO_MOMENTS,
  largestPayment: 0,
  exercised: [],
  steps: 0,
  rewardToday: 0,
  paying: 0,
  totalLife: 0,
  cashFlows: [],
};

export function mergeEarnings(a: Earnings, b: Earnings): Earnings {
  return {
    value: mergeMoments(a.value, b.value),
    controlGain: mergeMoments(a.controlGain, b.controlGain),
    largestPayment: Math.max(a.largestPayment, b.largestPayment),
    exercised: b.exercised.map((count, step) => count + (a.exercised[step] ?? 0)),
    steps: a.steps + b.steps,
    rewardToday: b.rewardToday,
    paying: a.paying + b.paying,
    totalLife: a.totalLife + b.totalLife,
    cashFlows: b.cashFlows.map((total, i) => total + (a.cashFlows[i] ?? 0)),
  };
}

/** What the contract is known to be worth at least: today's reward, if it has one. */
export function leastValueOf({ contract }: Problem, { rewardToday }: Earnings): number {
  return rewardToday > 0 ? rewardToday : contract.leastValue;
}

/** Values a stopping rule on fresh paths. */
export async function lowerBound(context: PricingContext, plan: LowerBoundPlan): Promise<LowerBound> {
  const { problem, seed } = context;
  const { kind, inputs, paths, ruleCost = 0, stage = 'primal' } = plan;
  const start = plan.extending ?? NO_EARNINGS;
  const done = start.value.count;
  const ranges = splitPaths({ seed, stage }, paths - done, problem.timeline.steps * (problem.stepCost + ruleCost));
  const further = ranges.map((range) => ({ ...range, first: done + range.first }));
  const earned = (await context.run(kind, further, inputs)).reduce<Earnings>(mergeEarnings, start);
  return boundFrom(problem, earned, estimateOf(earned.value).stdError);
}

/** The lower bound that a rule's earnings give, with `stdError` as the sampling error of their mean. */
export function boundFrom(problem: Problem, earned: Earnings, stdError: number): LowerBound {
  const { mean: value, count: paths } = earned.value;
  if (!Number.isFinite(value + stdError + earned.rewardToday)) {
    throw new PricingError('prices left the range of float32; lower the volatility, the rate or the price level');
  }

  const { paying } = earned;
  const payments = { paths, paying, largest: earned.largestPayment };
  const held = { value, stdError: combineErrors(stdError, rareEventError(problem, payments)) };
  const today = earned.rewardToday > 0 && earned.rewardToday >= value;
  const rounding = today ? { steps: 0, paying: 1 } : { steps: problem.timeline.steps, paying: paying / paths };
  const isUnmeasured = areFewPaying(problem, payments) || (paying === 0 && problem.timeline.steps > 0);
  return {
    ...earned,
    held,
    lower: withRounding(problem, atLeast(leastValueOf(problem, earned), held, -1), rounding.steps, rounding.paying),
    warnings: !today && isUnmeasured ? [fewPayingWarning(problem, payments)] : [],
    diagnostics:
      problem.contract.cashFlowLines.length > 0
        ? { primalPaths: paths, cashFlows: cashFlowTable(problem, earned), expectedLife: earned.totalLife / paths }
        : { primalPaths: paths, exercise: exerciseProfile(problem, earned, today) },
  };
}
