import { tabulate } from '../../numerics/elementary.js';

/** How many numbers a policy has in each cell; see `PolicyShape` in regression.proto. */
export interface Shape {
  readonly features: number;
  readonly hedges: number;
  readonly steering: number;
}

/** A product of two factors. Factor 0 is the constant 1, and factor k is the k-th centred feature. */
export type Term = readonly [number, number];

/** All terms of degree at most 2, lower degrees first. */
export function valueTerms({ features }: Shape): Term[] {
  const linear = tabulate(features + 1, (k): Term => [k, 0]);
  return [...linear, ...tabulate(features, (k) => tabulate(k + 1, (j): Term => [k + 1, j + 1])).flat()];
}

/** Hedges, counted from 0, times a factor; the plain hedges come first. */
export function hedgeTerms({ hedges, steering }: Shape): Term[] {
  return tabulate(steering + 1, (factor) => tabulate(hedges, (hedge): Term => [hedge, factor])).flat();
}

/** Entries in the lower triangle of the sums for that many terms and their target. */
export function triangleSize(terms: number): number {
  return ((terms + 1) * (terms + 2)) / 2;
}

/** float64 in one cell's normal equations. */
export function sumsPerCell(shape: Shape): number {
  return triangleSize(valueTerms(shape).length) + triangleSize(hedgeTerms(shape).length);
}

/** float32 in one cell's fit. */
export function coefficientsPerCell(shape: Shape): number {
  return 1 + valueTerms(shape).length + hedgeTerms(shape).length;
}
