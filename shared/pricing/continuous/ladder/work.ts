// Forecasts the budget that a ladder needs from its pilot. It may be several times too much or too little.
import type { PricingContext } from '../../../methods/method.js';
import { costsOf } from '../../../methods/regression/sizing/costs.js';
import { clamp, square } from '../../../numerics/elementary.js';
import { Z_95 } from '../../../numerics/moments.js';
import { weakOrderOf } from '../../stepping/compare.js';
import { USUAL_TOLERANCE } from '../affordable.js';
import { roughnessOf, type Roughness } from '../smoothness.js';
import type { Measured } from './measure.js';

/**
 * Bounds cost `perPrimalPath` times the paths that their noise alone needs. Fits and the gap add `paths`, and
 * `perPeriod` more for each period. All of them grow with the square of any narrowing.
 */
const BOUNDS = { perPrimalPath: 2.5, paths: 24_000, perPeriod: 300 };

/**
 * The budget that a ladder needs, as a multiple of its bounds' forecast. `learning` is the part that grows as the
 * tolerance tightens: a ridge's policy needs large fits, where one that stops at a barrier needs next to none.
 */
const OVERHEAD: Record<Roughness, { fixed: number; learning: number }> = {
  smooth: { fixed: 2, learning: 2 },
  jump: { fixed: 2, learning: 0 },
  ridge: { fixed: 2, learning: 8 },
};

/** A fine grid's first refit takes about this many paths over all its passes. */
const REFIT_PATHS = 18_000;

/**
 * By the finest grid's periods: the budget for bounds that are `width` wide, which is all that the tolerance allows.
 * Bounds that get only a share of it need that over the share's square. The policy is to be good enough for an interval
 * that is `looseness` times as wide.
 */
export function budgetsOf(
  context: PricingContext,
  measured: Measured,
  width: number,
): (periods: number, looseness?: number) => number {
  const { deviation, modelSteps } = measured;
  const { fixed, learning } = OVERHEAD[roughnessOf(context.problem)];
  const { step } = costsOf(context);
  const ofNoise = BOUNDS.perPrimalPath * square((2 * Z_95 * deviation) / width || 0);
  // Where steps are not exact, measuring and refining them takes what a looser policy saves.
  const mostLooseness = weakOrderOf(context.problem) === undefined ? Infinity : 1;
  return (periods, looseness = 1) => {
    const overhead = fixed + (learning * USUAL_TOLERANCE) / (clamp(looseness, 1, mostLooseness) * context.tolerance);
    // A model's own steps make dates free.
    return Math.max(periods, modelSteps) * (ofNoise + BOUNDS.paths + BOUNDS.perPeriod * periods) * step * overhead;
  };
}

/** By a grid's periods: the nanoseconds of its first refit. */
export function refitWorkOf(context: PricingContext): (periods: number) => number {
  const perPeriod = costsOf(context).trainingPath / context.problem.timeline.steps;
  return (periods) => REFIT_PATHS * periods * perPeriod;
}
