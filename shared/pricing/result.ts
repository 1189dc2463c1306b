import type { Json } from '../fields/json.js';
import type { Diagnostics, Greeks, TodaysDecision } from '../methods/findings.js';
import type { Estimate } from '../numerics/moments.js';

export type { Estimate };

/** The version of `StudyResult`. Every later release reads this one. */
export const RESULT_FORMAT_VERSION = 1;

/** The value of a field that gives the price that was asked for. */
export interface Solved {
  readonly field: string;
  readonly value: number;
  /** It holds the true value 95% of the time. */
  readonly interval: readonly [number, number];
}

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
  /** Present where a choice is open today. */
  readonly decision?: TodaysDecision;
  /** Present where the study has `solve`. All else is then for that value. */
  readonly solved?: Solved;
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
