// Greeks under continuous exercise, from two grids of dates.
import type { PolicyTrial, PricingContext } from '../../methods/method.js';
import { combineErrors, type Estimate } from '../../numerics/moments.js';
import { withSubsteps, type Problem } from '../../problem/problem.js';
import { hasRidge } from '../../problem/ridge.js';
import { onGrid, refined, thinned, exerciseGrid } from '../continuous/grid.js';
import { firstExercised } from '../decision/odds.js';
import { fitPolicy } from './policies.js';
import type { Difficulty } from './work.js';

/** A problem, and a policy for it. */
export interface Ruled {
  readonly problem: Problem;
  readonly trial: PolicyTrial;
}

/** The finer grid has this many times the dates of the coarser. */
const REFINEMENT = 4;

/**
 * The price's grid is the finer one if it has `fewest` dates. Near the boundary or on a ridge, where a grid's error
 * falls only with the root of its period, it needs `ifRough`.
 */
const DATES = { fewest: 24, ifRough: 96 };

/** Today is near the boundary if more than this share of paths exercise on the next date. */
const NEAR_SHARE = 0.05;

/** The coarser grid's share of the work. */
export const COARSE_SHARE = 0.2;

export function isNearBoundary({ problem, trial }: Ruled): boolean {
  return problem.timeline.canExercise[0] && firstExercised(trial, problem.timeline.canExercise) > NEAR_SHARE;
}

/** `context` is that of the American option. */
export function difficultyOf({ problem }: PricingContext, own: Ruled): Difficulty {
  if (hasRidge(problem)) return 'ridge';
  return isNearBoundary(own) ? 'nearBoundary' : 'usual';
}

/** `context` is that of the American option, and `work` is for the fits. */
export async function twoGrids(
  context: PricingContext,
  own: Ruled,
  work: number,
): Promise<{ fine: Ruled; coarse: Ruled }> {
  const { times, canExercise } = own.problem.timeline;
  const dates = times.filter((_, step) => canExercise[step]);
  async function ruledOn(grid: readonly number[], share: number): Promise<Ruled> {
    const substeps = Math.ceil((own.problem.substeps * Math.min(dates.length, grid.length)) / grid.length);
    const problem = withSubsteps(onGrid(context.problem, grid), substeps);
    return { problem, trial: await fitPolicy(context.with({ problem }), share * work) };
  }
  async function improved(share: number): Promise<Ruled> {
    return { ...own, trial: await fitPolicy(context.with({ problem: own.problem }), share * work, own.trial) };
  }

  const needed = difficultyOf(context, own) === 'usual' ? DATES.fewest : DATES.ifRough;
  const isFine = dates.length >= needed;
  const servesAsCoarse = !isFine && REFINEMENT * dates.length >= needed;
  const coarseGrid = (): number[] =>
    isFine ? thinned(context.problem, dates, REFINEMENT) : exerciseGrid(context.problem, needed / REFINEMENT);
  const fineGrid = (): number[] => refined(context.problem, servesAsCoarse ? dates : coarseGrid(), REFINEMENT);
  const [fine, coarse] = await Promise.all([
    isFine ? improved(1 - COARSE_SHARE) : ruledOn(fineGrid(), 1 - COARSE_SHARE),
    servesAsCoarse ? improved(COARSE_SHARE) : ruledOn(coarseGrid(), COARSE_SHARE),
  ]);
  return { fine, coarse };
}

/**
 * A grid's error falls with its period, which leaves a third of the difference between the two. Where it falls only with
 * the root, as near the boundary or on a ridge, all of the difference is left, and that lies two standard errors away.
 */
export function extrapolated(fine: Estimate, coarse: Estimate): Estimate {
  const share = 1 / (REFINEMENT - 1);
  const correction = share * (fine.value - coarse.value);
  return {
    value: fine.value + correction,
    stdError: combineErrors((1 + share) * fine.stdError, share * coarse.stdError, correction),
  };
}
