// Fits the policies that Greeks are measured with. A price loses only the square of a rule's error, but vega takes it in
// whole, so Greeks want a better rule than the price needed.
import type { PolicyTrial, PricingContext } from '../../methods/method.js';
import { BiasedControlVariates, withoutControlVariates } from '../../methods/regression/bounds/control-check.js';
import { firstPolicy } from '../../methods/regression/fit/first-fit.js';
import { passShares, refit } from '../../methods/regression/fit/refit.js';
import { costsOf } from '../../methods/regression/sizing/costs.js';
import { assess } from '../../methods/regression/sizing/pilots.js';
import { trainingSubstepsOf } from '../../methods/regression/sizing/training.js';
import { trialOf } from '../../methods/regression/trial.js';
import { sum } from '../../numerics/elementary.js';
import { withSubsteps } from '../../problem/problem.js';

/** A fit is worth making on at least `least` times the paths of the last, and can make use of at most `most` times. */
const GROWTH = { least: 2.5, most: 24 };

/** Rounds from here on draw paths that no fit of the price has seen. */
const FIRST_ROUND = 100;

/** The share of the work that goes into fits; the rest tries them out. */
const FITTING_SHARE = 0.8;

/** The best policy for about that many nanoseconds, from `start` or from nothing. */
export async function fitPolicy(context: PricingContext, work: number, start?: PolicyTrial): Promise<PolicyTrial> {
  const { problem } = context;
  const fitting = context.with({
    problem: withSubsteps(problem, Math.min(problem.substeps, trainingSubstepsOf(context))),
  });
  const { trainingPath, firstFitPaths } = costsOf(fitting);
  const affordable = Math.floor((FITTING_SHARE * work) / (sum(passShares(problem.timeline)) * trainingPath));
  let trainingPaths = start?.trainingPaths ?? firstFitPaths;
  if (start && affordable < GROWTH.least * trainingPaths) return start;

  let policy = start?.policy ?? (await firstPolicy(fitting, trainingPaths));
  let round = FIRST_ROUND;
  for (; affordable >= GROWTH.least * trainingPaths; round++) {
    const isLast = affordable <= GROWTH.most * trainingPaths;
    trainingPaths = isLast
      ? affordable
      : Math.min(GROWTH.most * trainingPaths, Math.floor(affordable / GROWTH.most) * 4);
    policy = await refit(fitting, policy, trainingPaths, trainingPath, round);
  }

  async function tryOut(): Promise<PolicyTrial> {
    const assessment = await assess(context, costsOf(context), policy, { round, fitWork: work });
    return trialOf({ ...assessment, policy, trainingPaths }, assessment.pilot);
  }
  try {
    return await tryOut();
  } catch (error) {
    if (!(error instanceof BiasedControlVariates)) throw error;
    policy = withoutControlVariates(policy);
    return tryOut();
  }
}
