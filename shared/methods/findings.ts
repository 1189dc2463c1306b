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

/** What one of a term sheet's events pays on one date. */
export type CashFlow = {
  readonly name: string;
  readonly action: 'pay' | 'redeem' | 'exercise' | 'issuerCall';
  readonly time: number;
  /** That the event happens then. */
  readonly probability: number;
  /** Its expected amount, discounted to today. */
  readonly value: number;
};

/** How a price came about. Methods add their own entries; docs/results.md lists the common ones. */
export type Diagnostics = {
  /** The probability of exercise on each date that allows it, under the rule behind `lower`. */
  readonly exercise?: { readonly times: readonly number[]; readonly probabilities: readonly number[] };
  /** The underlying's level at which exercise begins, by time; null where it never does. */
  readonly boundary?: { readonly times: readonly number[]; readonly levels: readonly (number | null)[] };
  /** For a term sheet, under the policy behind the bounds; the values add up to that policy's. */
  readonly cashFlows?: readonly CashFlow[];
  /** Years until a term sheet ends, on average. */
  readonly expectedLife?: number;
  /** A term sheet's value if nobody uses a right. */
  readonly withoutChoices?: { readonly value: number; readonly stdError: number };
} & { readonly [key: string]: Json | undefined };
