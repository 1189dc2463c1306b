import { square } from './elementary.js';

/** The sufficient statistics of a sample; `squares` sums the squared deviations from the mean. */
export interface Moments {
  readonly count: number;
  readonly mean: number;
  readonly squares: number;
}

/** A Monte Carlo estimate, in the units of the quantity estimated. */
export interface Estimate {
  readonly value: number;
  readonly stdError: number;
}

/** Standard errors from an estimate to either end of its 95% interval. */
export const Z_95 = 1.96;

export const NO_MOMENTS: Moments = { count: 0, mean: 0, squares: 0 };

export function momentsOf(values: ArrayLike<number>): Moments {
  const count = values.length;
  if (count === 0) return NO_MOMENTS;
  let total = 0;
  for (let i = 0; i < count; i++) total += values[i];
  const mean = total / count;
  let squares = 0;
  for (let i = 0; i < count; i++) squares += (values[i] - mean) * (values[i] - mean);
  return { count, mean, squares };
}

/** The moments of two samples together (Chan, Golub and LeVeque, 1979). The last bits depend on the order. */
export function mergeMoments(a: Moments, b: Moments): Moments {
  const count = a.count + b.count;
  if (count === 0) return NO_MOMENTS;
  const shift = b.mean - a.mean;
  return {
    count,
    mean: a.mean + shift * (b.count / count),
    squares: a.squares + b.squares + square(shift) * ((a.count * b.count) / count),
  };
}

/** The sample variance. */
export function varianceOf({ count, squares }: Moments): number {
  return count > 1 ? squares / (count - 1) : 0;
}

export function estimateOf(moments: Moments): Estimate {
  return { value: moments.mean, stdError: Math.sqrt(varianceOf(moments) / Math.max(moments.count, 1)) };
}

/** The standard error of a sum of independent estimates. */
export function combineErrors(...errors: number[]): number {
  return Math.sqrt(errors.reduce((total, error) => total + square(error), 0));
}

/** Whether one estimate exceeds another by over four standard errors, as chance has it once in 30,000 times. */
export function isClearlyAbove(a: Estimate, b: Estimate): boolean {
  return a.value - b.value > 4 * combineErrors(a.stdError, b.stdError);
}
