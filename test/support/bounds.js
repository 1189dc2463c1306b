import { expect } from 'vitest';

/** Standard errors that an estimate may stray by: once in 16,000 times by chance. */
export const NOISE = 4;

export function expectNear({ value, stdError }, truth, slack = 0) {
  expect(Math.abs(value - truth)).toBeLessThanOrEqual(NOISE * stdError + slack);
}

/** Standard errors from each bound to its end of a 95% interval. */
const INTERVAL_ERRORS = 1.96;

/**
 * The reported interval holds a true price that is known to within `slack`. An honest one misses once in 20 times,
 * so it is first stretched about its middle from 1.96 standard errors to `NOISE`.
 */
export function expectInterval({ interval: [low, high] }, truth, slack = 0) {
  const margin = ((NOISE / INTERVAL_ERRORS - 1) * (high - low)) / 2 + slack;
  expect(low - margin).toBeLessThanOrEqual(truth);
  expect(high + margin).toBeGreaterThanOrEqual(truth);
}

/** The bounds and the interval hold a true price that is known to within `slack`, and meet the tolerance. */
export function expectBrackets(result, truth, { slack = 0, tolerance = 0.005 } = {}) {
  const { lower, upper, interval, price, diagnostics } = result;
  expect(lower.value - NOISE * lower.stdError).toBeLessThanOrEqual(truth + slack);
  expect(upper.value + NOISE * upper.stdError).toBeGreaterThanOrEqual(truth - slack);
  // An American contract's bounds are for its grid of dates, and its interval for another price: continuous exercise.
  if (!diagnostics.american) expectInterval(result, truth, slack);
  expect(interval[1] - interval[0]).toBeLessThanOrEqual(1.05 * tolerance * price);
}
