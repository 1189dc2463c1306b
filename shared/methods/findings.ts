import type { Json } from '../fields/json.js';
import type { Estimate } from '../numerics/moments.js';

/** Changes in price for a unit change. */
export interface Greeks {
  /** By each asset's spot. */
  readonly delta: readonly Estimate[];
  /** By each asset's volatility; a vega of 40 is 0.4 for one percentage point. */
  readonly vega: readonly Estimate[];
  /** By the interest rate. */
  readonly rho: Estimate;
  /** The assets' names, where the study gives them. */
  readonly names?: readonly string[];
}

/** How a price came about. Methods add their own entries; docs/results.md lists the common ones. */
export type Diagnostics = {
  /** The probability of exercise on each date that allows it, under the rule behind `lower`. */
  readonly exercise?: { readonly times: readonly number[]; readonly probabilities: readonly number[] };
  /** The underlying's level at which exercise begins, by time; null where it never does. */
  readonly boundary?: { readonly times: readonly number[]; readonly levels: readonly (number | null)[] };
} & { readonly [key: string]: Json | undefined };
