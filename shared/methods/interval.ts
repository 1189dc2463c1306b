import { Z_95, type Estimate } from '../numerics/moments.js';
import { payoffScaleOf } from '../problem/payoff-scale.js';
import type { Settings } from './method.js';

/** The 95% interval between two bounds, never below 0. Bounds from independent paths may cross, so it holds both values. */
export function intervalOf(lower: Estimate, upper: Estimate): [number, number] {
  return [
    Math.max(Math.min(lower.value - Z_95 * lower.stdError, upper.value), 0),
    Math.max(upper.value + Z_95 * upper.stdError, lower.value),
  ];
}

/** An option worth less than this share of a typical payment is priced to an absolute width rather than a relative one. */
const WORTHLESS_SHARE = 1e-4;

/** The least price that a tolerance is relative to. */
export function priceFloor({ problem, leastPrice = 0 }: Settings): number {
  return Math.max(leastPrice, WORTHLESS_SHARE * payoffScaleOf(problem).typicalPayment);
}

/** Plans rest on pilots, so a width may pass the tolerance by this factor before it is worth a warning. */
const WIDTH_SLACK = 1.05;

export function isTooWide({ tolerance }: Settings, [low, high]: readonly [number, number], price: number): boolean {
  return high - low > WIDTH_SLACK * tolerance * Math.abs(price);
}
