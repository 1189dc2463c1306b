import type { Estimate } from '../numerics/moments.js';

export type { Estimate };

/** The version of `StudyResult`. Every later release reads this one. */
export const RESULT_FORMAT_VERSION = 1;

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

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

/** The outcome for one sweep point and one method. Its numbers are null unless `status` is `done`. */
export interface ScenarioResult {
  readonly parameters: Readonly<Record<string, Json>>;
  readonly method: string;
  readonly status: 'done' | 'failed' | 'pending' | 'cancelled';
  readonly error?: string;
  /** The method's best single estimate. */
  readonly price: number | null;
  /** The 95% interval; null without both bounds. */
  readonly interval: readonly [number, number] | null;
  readonly lower: Estimate | null;
  readonly upper: Estimate | null;
  readonly european: Estimate | null;
  /** An in-sample or grid value, which bounds nothing. */
  readonly direct: number | null;
  readonly greeks: Greeks | null;
  readonly warnings: readonly string[];
  readonly diagnostics: Diagnostics;
}

/** All that may differ between two runs of one study. */
export interface RunInfo {
  readonly version: string;
  readonly engine: string;
  /** Wall-clock time. */
  readonly seconds: number;
  readonly shards: number;
}

export interface StudyResult {
  readonly formatVersion: typeof RESULT_FORMAT_VERSION;
  readonly name: string | null;
  /** The same to the last bit for one study and one release, however it is run. */
  readonly scenarios: readonly ScenarioResult[];
  readonly run: RunInfo;
}

/** The result of a scenario that has no price, or none yet. */
export function unpriced(
  { parameters, method }: Pick<ScenarioResult, 'parameters' | 'method'>,
  status: Exclude<ScenarioResult['status'], 'done'>,
  error?: string,
): ScenarioResult {
  const nothing = { price: null, interval: null, lower: null, upper: null, european: null, direct: null, greeks: null };
  return {
    parameters,
    method,
    status,
    ...(error === undefined ? {} : { error }),
    ...nothing,
    warnings: [],
    diagnostics: {},
  };
}
