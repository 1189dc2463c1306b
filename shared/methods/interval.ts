import { Z_95, type Estimate } from '../numerics/moments.js';
import type { Settings } from './method.js';

/** The 95% interval between two bounds, never below 0. Bounds from independent paths may cross, so it holds both values. */
export function intervalOf(lower: Estimate, upper: Estimate): [number, number] {
  return [
    Math.max(Math.min(lower.value - Z_95 * lower.stdError, upper.value), 0),
    Math.max(upper.value + Z_95 * upper.stdError, lower.value),
  ];
}

/** The least price that a tolerance is relative to. For a worthless option, a basis point of the underlying's spread. */
export function priceFloor({ problem, leastPrice = 0 }: Settings): number {
  return Math.max(leastPrice, 1e-4 * problem.spread);
}
