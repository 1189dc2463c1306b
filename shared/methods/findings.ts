import type { Side } from '../contracts/contract.js';
import type { Json } from '../fields/json.js';
import type { Estimate } from '../numerics/moments.js';

export const GREEK_KINDS = ['delta', 'vega', 'rho', 'gamma', 'theta', 'correlation', 'dividend', 'parameters'] as const;

export type GreekKind = (typeof GREEK_KINDS)[number];

/** The Greeks that a study asks for. */
export interface WantedGreeks {
  readonly kinds: readonly GreekKind[];
  /** The entries of the matrices above their diagonal. Assets count from 0. */
  readonly pairs: readonly (readonly [number, number])[];
}

/** Symmetric, by asset. An entry that was not asked for is null. */
export type GreekMatrix = readonly (readonly (Estimate | null)[])[];

/** Changes in price for a unit change. A study that lists its Greeks gets only those, even of the first three. */
export interface Greeks {
  /** By each asset's spot. */
  readonly delta: readonly Estimate[];
  /** By each asset's volatility; a vega of 40 is 0.4 for one percentage point. */
  readonly vega: readonly Estimate[];
  /** By the interest rate. */
  readonly rho: Estimate;
  /** The assets' names, where the study gives them. */
  readonly names?: readonly string[];
  /** By two spots. */
  readonly gamma?: GreekMatrix;
  /** For a year, as time passes and prices stay. */
  readonly theta?: Estimate;
  /** By each pair's correlation; 0 on the diagonal. */
  readonly correlation?: GreekMatrix;
  /** By each asset's dividend yield. */
  readonly dividend?: readonly Estimate[];
  /** By each of the model's own fields: for each asset, or once where the assets share it. */
  readonly parameters?: Readonly<Record<string, readonly Estimate[]>>;
}

/** A choice that is open today. Values are the holder's, whoever chooses. */
export interface TodaysDecision {
  readonly side: Side;
  /** For the issuer, to exercise is to call. */
  readonly verdict: 'exercise' | 'hold' | 'too-close';
  readonly exercise: Estimate;
  readonly hold: Estimate;
  /** Today's next choice, should this one be passed up. */
  readonly next?: TodaysDecision;
}

/** Where a rule uses a right, on a few dates. */
export type ExerciseRegion = {
  /** One quantity or two, each cut into equal cells. */
  readonly axes: readonly { readonly name: string; readonly low: number; readonly high: number }[];
  /** Rows rise along any second axis. A cell is the share of its paths that exercise, in ninths, or a dot if it has none. */
  readonly maps: readonly { readonly time: number; readonly side: string; readonly rows: readonly string[] }[];
};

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
  readonly exerciseRegion?: ExerciseRegion;
  /** For a term sheet, under the policy behind the bounds; the values add up to that policy's. */
  readonly cashFlows?: readonly CashFlow[];
  /** Years until a term sheet ends, on average. */
  readonly expectedLife?: number;
  /** A term sheet's value if nobody uses a right. */
  readonly withoutChoices?: { readonly value: number; readonly stdError: number };
} & { readonly [key: string]: Json | undefined };
