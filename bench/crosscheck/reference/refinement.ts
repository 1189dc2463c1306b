// How every method here finds its own error: by computing again on a finer grid.
import type { Reference, Terms } from './terms.js';

export interface Accuracy {
  /** Errors are set against this where the value is smaller in size. */
  readonly leastSize?: number;
  /** Use this grid alone, counted from the coarsest, so that nearby terms have nearly the same error. */
  readonly grid?: number;
  /** Lay the grid out as for these nearby terms, where a method can. */
  readonly laidOutFor?: Terms;
}

/** Refinement stops at this relative change: a fiftieth of the product's default interval. */
const WANTED_ERROR = 1e-4;

/** Computes ever finer approximations until two agree, with their difference as the error. */
export function refine(
  approximations: readonly (() => number)[],
  { leastSize = 0, grid }: Accuracy,
  wantedError = WANTED_ERROR,
): Reference {
  if (grid !== undefined) return { value: approximations[grid](), error: Infinity };
  let [value, error] = [Infinity, Infinity];
  for (const approximate of approximations) {
    const finer = approximate();
    [value, error] = [finer, Math.abs(finer - value)];
    if (error <= wantedError * Math.max(Math.abs(value), leastSize)) break;
  }
  return { value, error };
}

/** Richardson's extrapolation from each pair of neighbouring grids, whose errors fall as 1 / fineness². */
export function extrapolations(finenesses: readonly number[], valueAt: (fineness: number) => number): (() => number)[] {
  const values: number[] = [];
  const valueOn = (grid: number): number => (values[grid] ??= valueAt(finenesses[grid]));
  return finenesses.slice(1).map((finer, grid) => () => {
    const [coarse, fine] = [valueOn(grid), valueOn(grid + 1)];
    return fine + (fine - coarse) / ((finer / finenesses[grid]) ** 2 - 1);
  });
}
