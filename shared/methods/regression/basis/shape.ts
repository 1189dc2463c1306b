import { tabulate } from '../../../numerics/elementary.js';

/** How many numbers a policy has in each cell; see `PolicyShape` in regression.proto. */
export interface Shape {
  readonly features: number;
  readonly controlVariates: number;
  /** How many of the first features the control variates' coefficients are linear in. */
  readonly coefficientFeatures: number;
}

/** A product of two factors. Factor 0 is the constant 1, and factor k is the k-th centred feature. */
export type Product = readonly [number, number];

/** The value's basis functions: all terms of degree at most 2, lower degrees first. */
export function valueTerms({ features }: Shape): Product[] {
  const linear = tabulate(features + 1, (k): Product => [k, 0]);
  return [...linear, ...tabulate(features, (k) => tabulate(k + 1, (j): Product => [k + 1, j + 1])).flat()];
}

/** Control variates, counted from 0, times a factor; the plain ones come first. */
export function controlTerms({ controlVariates, coefficientFeatures }: Shape): Product[] {
  return tabulate(coefficientFeatures + 1, (factor) =>
    tabulate(controlVariates, (variate): Product => [variate, factor]),
  ).flat();
}

/** Entries in the lower triangle of the sums for that many terms and their target. */
export function triangleSize(terms: number): number {
  return ((terms + 1) * (terms + 2)) / 2;
}

/** float64 in one cell's normal equations. */
export function sumsPerCell(shape: Shape): number {
  return triangleSize(valueTerms(shape).length) + triangleSize(controlTerms(shape).length);
}

/** float32 in one cell's fit. */
export function coefficientsPerCell(shape: Shape): number {
  return 1 + valueTerms(shape).length + controlTerms(shape).length;
}
