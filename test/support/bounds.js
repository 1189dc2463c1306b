import { expect } from 'vitest';

/** Standard errors that an estimate may stray by: once in 16,000 times by chance. */
export const NOISE = 4;

export function expectNear({ value, stdError }, truth, slack = 0) {
  expect(Math.abs(value - truth)).toBeLessThanOrEqual(NOISE * stdError + slack);
}

/** The bounds hold a true price that is known to within `slack`, and the interval meets the tolerance. */
export function expectBrackets({ lower, upper, interval, price }, truth, { slack = 0, tolerance = 0.005 } = {}) {
  expect(lower.value - NOISE * lower.stdError).toBeLessThanOrEqual(truth + slack);
  expect(upper.value + NOISE * upper.stdError).toBeGreaterThanOrEqual(truth - slack);
  expect(interval[1] - interval[0]).toBeLessThanOrEqual(1.05 * tolerance * price);
}
