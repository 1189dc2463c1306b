// Compares coupled paths, round by round, until it is clear how many substeps the tolerance needs.
import { PricingError } from '../../errors.js';
import { arena } from '../../kernels/paths.js';
import { priceFloor } from '../../methods/interval.js';
import type { FittedPolicy, PricingContext, Settings } from '../../methods/method.js';
import { firstPolicy } from '../../methods/regression/fit/first-fit.js';
import { refit } from '../../methods/regression/fit/refit.js';
import { costsOf } from '../../methods/regression/sizing/costs.js';
import { trainingSubstepsOf } from '../../methods/regression/sizing/training.js';
import { WORK_LIMIT } from '../../methods/regression/sizing/work-meter.js';
import { clamp } from '../../numerics/elementary.js';
import { combineErrors, estimateOf, varianceOf, Z_95 } from '../../numerics/moments.js';
import { withSubsteps, type Problem } from '../../problem/problem.js';
import { Simulation } from '../../problem/simulation.js';
import { SECOND } from '../../shards/split.js';
import { compare, noComparison } from './compare.js';
import {
  errorLeft,
  marginOf,
  planStepping,
  reachableWidth,
  widthLeft,
  type Comparison,
  type SteppingChoices,
} from './plan.js';

const SUBSTEPS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32];

/** Substeps on a whole path stop here, which keeps the model's schedules small. */
const MOST_SUBSTEPS_IN_ALL = 40_000;

/** The first comparison: enough paths to show their variance, within little work. */
const FIRST_TWINS = { fewest: 1024, most: 8192, work: 0.03 * SECOND };

/** A plan that rests on few pairs is rough, so each round of comparing draws at most this many times as many. */
const MOST_GROWTH = 4;

/** The share of the limit on work that comparing may take. */
const TWINS_SHARE = 1 / 5;

/**
 * A better policy's control variates make the comparison less noisy; it is fitted where that is `saving` times
 * cheaper, until a fit leaves over the share `stalled` of the variance.
 */
const REFIT = { growth: 4, saving: 3, stalled: 0.8 };

/** The method keeps at least this share of the width. */
const LEAST_SHARE = 1 / 4;

export interface Stepping {
  readonly substeps: number;
  readonly comparison: Comparison;
  /** Nanoseconds for one pair of coupled paths, and the most pairs that comparing may take. */
  readonly twinCost: number;
  readonly mostTwins: number;
  /** What the error leaves for the method. */
  readonly room: Pick<Settings, 'tolerance' | 'otherNoise' | 'roughSubsteps'>;
  readonly fitted: FittedPolicy;
  /** Nanoseconds that the choice took. */
  readonly work: number;
}

/** A study's own `maxStep` stands. */
function allowedSubsteps({ spec, timeline }: Problem): number[] {
  if (spec.model.maxStep !== undefined) return [1];
  return SUBSTEPS.filter((substeps) => substeps * timeline.steps <= MOST_SUBSTEPS_IN_ALL);
}

export async function chooseStepping(context: PricingContext, weakOrder: number): Promise<Stepping> {
  const { problem, tolerance, otherNoise = 0 } = context;
  const costs = costsOf(context);
  const workLimit = context.budget ?? WORK_LIMIT;
  const empty = noComparison(problem, weakOrder);
  const pathCost = (substeps: number): number => problem.timeline.steps * (substeps * problem.stepCost + costs.rule);
  const twinCost = pathCost(1) + pathCost(empty.refinement);
  const mostTwins = (TWINS_SHARE * workLimit) / twinCost;
  // Coupled paths pass up today's reward, which may be far more than they earn.
  const leastPrice = Math.max(
    arena.scope(() => new Simulation(problem).rewardToday()),
    priceFloor(context),
  );
  const priceIn = ({ value }: Comparison): number => Math.max(Math.abs(value.mean), leastPrice);
  const choicesAfter = (comparison: Comparison): SteppingChoices => {
    const narrowest = 2 * Z_95 * Math.sqrt((varianceOf(comparison.value) * pathCost(1)) / workLimit);
    const width = Math.max(tolerance * priceIn(comparison), narrowest);
    return { substeps: allowedSubsteps(problem), width, otherNoise, pathCost, mostTwins };
  };

  const firstTwins = Math.round(clamp(FIRST_TWINS.work / twinCost, FIRST_TWINS.fewest, FIRST_TWINS.most));
  let trainingPaths = costs.firstFitPaths;
  const fitting = context.with({
    problem: withSubsteps(problem, trainingSubstepsOf({ ...context, roughSubsteps: 1 })),
  });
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
        comparison,
        twinCost,
        mostTwins,
        room: {
          tolerance: share * (wanted / priceIn(comparison) || tolerance),
          otherNoise: combineErrors(otherNoise, error.stdError / wanted || 0) / share,
          roughSubsteps: SUBSTEPS.find(
            (own) => marginOf(errorLeft(comparison, own)) <= tolerance * priceIn(comparison),
          ),
        },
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
      comparison = await compare(context, policy, comparison, Math.min(twins, MOST_GROWTH * count), twinCost);
    }
  }
}
