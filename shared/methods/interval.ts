import { Z_95, type Estimate } from '../numerics/moments.js';

/** The 95% interval between two bounds. Bounds from independent paths may cross, so it holds both values. */
export function intervalOf(lower: Estimate, upper: Estimate): [number, number] {
  return [
    Math.min(lower.value - Z_95 * lower.stdError, upper.value),
    Math.max(upper.value + Z_95 * upper.stdError, lower.value),
  ];
}
