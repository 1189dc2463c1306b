// Forecasts the budget that a ladder needs from its pilot. It may be several times too much or too little.
import type { PricingContext } from '../../../methods/method.js';
import { costsOf } from '../../../methods/regression/sizing/costs.js';
import { square } from '../../../numerics/elementary.js';
import { Z_95 } from '../../../numerics/moments.js';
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

/**
 * By the finest grid's periods: the budget for bounds that are `width` wide, which is all that the tolerance allows.
 * Bounds that get only a share of it need that over the share's square.
 */
export function budgetsOf(context: PricingContext, measured: Measured, width: number): (periods: number) => number {
  const { deviation, modelSteps } = measured;
  const { fixed, learning } = OVERHEAD[roughnessOf(context.problem)];
  const perStep = costsOf(context).step * (fixed + (learning * USUAL_TOLERANCE) / context.tolerance);
  const ofNoise = BOUNDS.perPrimalPath * square((2 * Z_95 * deviation) / width || 0);
  // A model's own steps make dates free.
  return (periods) => Math.max(periods, modelSteps) * (ofNoise + BOUNDS.paths + BOUNDS.perPeriod * periods) * perStep;
}
