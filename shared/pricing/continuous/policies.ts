// Policies on a grid of dates, for the routes' own measurements.
import { lowerBound, type LowerBound } from '../../methods/lower-bound.js';
import type { PricingContext } from '../../methods/method.js';
import { primalShard } from '../../methods/regression/bounds/primal.js';
import { firstPolicy } from '../../methods/regression/fit/first-fit.js';
import { refit } from '../../methods/regression/fit/refit.js';
import { costsOf } from '../../methods/regression/sizing/costs.js';
import type { Problem } from '../../problem/problem.js';
import type { Input } from '../../shards/shard.js';
import { onGrid } from './grid.js';

/** Each fit has at most this many times the paths of the one that it starts from. */
const FIT_GROWTH = 8;

/** Pilots choose the grid, which must not change with the study's seed. No study has this one, as it is not whole. */
export const PILOT_SEED = 0.5;

/** A pilot's policy is fitted on this many times the paths of a first fit, which is too rough to tell grids apart. */
const PILOT_FIT = 2;

const PILOT_PATHS = 8192;

export interface Fitted {
  readonly problem: Problem;
  readonly policy: Input;
}

export async function fitOn(context: PricingContext, grid: readonly number[], trainingPaths: number): Promise<Fitted> {
  const own = context.with({ problem: onGrid(context.problem, grid) });
  const { firstFitPaths, trainingPath } = costsOf(own);
  let policy = await firstPolicy(own, firstFitPaths);
  for (let paths = firstFitPaths, round = 1; paths < trainingPaths; round++) {
    paths = Math.min(FIT_GROWTH * paths, trainingPaths);
    policy = await refit(own, policy, paths, trainingPath, round);
  }
  return { problem: own.problem, policy };
}

export function pilotTrainingPaths(context: PricingContext, grid: readonly number[]): number {
  return PILOT_FIT * costsOf({ ...context, problem: onGrid(context.problem, grid) }).firstFitPaths;
}

/** What a pilot's policy earns on a grid, and when, if today is passed up. */
export async function pilotValue(context: PricingContext, grid: readonly number[], stage: string): Promise<LowerBound> {
  const own = context.with({ seed: PILOT_SEED });
  const later = grid.filter((time) => time > 0);
  const { problem, policy } = await fitOn(own, later, pilotTrainingPaths(own, later));
  return lowerBound(own.with({ problem }), { kind: primalShard, inputs: { policy }, paths: PILOT_PATHS, stage });
}
