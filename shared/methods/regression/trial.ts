import { combineErrors, type Estimate } from '../../numerics/moments.js';
import type { LowerBound } from '../lower-bound.js';
import type { PolicyTrial } from '../method.js';
import { gapError } from './bounds/gap.js';
import type { Assessment } from './sizing/plan.js';

export function trialOf(
  { policy, trainingPaths, gap, deviation, pathCost }: Assessment & Pick<PolicyTrial, 'policy' | 'trainingPaths'>,
  { held, value: { count }, totalLife, exercised }: LowerBound,
): PolicyTrial {
  return {
    policy,
    trainingPaths,
    value: held,
    gap: { value: gap.mean, stdError: gapError(gap, gap.dualPaths, deviation) },
    noiseShare: gap.noiseShare,
    pathCost,
    life: totalLife / count,
    exercised: exercised.map((paths) => paths / count),
  };
}

/** The upper bound on the value of not exercising today. */
export function upperBoundOf({ value: held, gap }: PolicyTrial): Estimate {
  return { value: held.value + gap.value, stdError: combineErrors(held.stdError, gap.stdError) };
}
