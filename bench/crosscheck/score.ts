// Sets the product's intervals against the reference, and a run against its targets.
import type { Case } from './cases.js';
import type { Priced } from './pricer.js';
import { leastSizeOf } from './reference/index.js';
import type { Reference } from './reference/terms.js';

export const LEAST_COVERAGE = 0.93;
/** In widths of the interval. Half a width beyond an end is 3.9 standard errors from the middle, or more. */
export const MOST_MISS = 0.5;
/** CPU seconds for a study that is not far out of the money. */
export const MOST_SECONDS = 10;
/** A price under this share of the notional is far out of the money. */
const FAR_OUT_SHARE = 0.002;
/** The product's paths are in float32, so even a price without noise may be off by this share of its size. */
export const ROUNDING = 1e-6;

export interface Outcome extends Priced {
  readonly drawn: Case;
  readonly reference: Reference;
  /** From the interval to the nearest price that the reference's error allows, in widths; infinite for a failure. */
  readonly miss: number;
  /** What errors are set against: the price without its sign, or more where an absolute tolerance rules. */
  readonly size: number;
  readonly isFarOut: boolean;
}

export function score(drawn: Case, reference: Reference, priced: Priced): Outcome {
  const size = Math.max(Math.abs(reference.value), leastSizeOf(drawn));
  let miss = Infinity;
  if (priced.interval) {
    const [low, high] = priced.interval;
    const distance = Math.max(low - reference.value, reference.value - high) - reference.error - ROUNDING * size;
    miss = distance <= 0 ? 0 : distance / (high - low);
  }
  return { ...priced, drawn, reference, miss, size, isFarOut: size < FAR_OUT_SHARE * drawn.notional };
}

export function coverageOf(outcomes: readonly Outcome[]): number {
  return outcomes.filter(({ miss }) => miss === 0).length / outcomes.length;
}

/** Whether one study is enough to fail a run. An honest interval has some small misses. */
export function isFailing({ miss, seconds, isFarOut }: Outcome): boolean {
  return !(miss <= MOST_MISS) || (seconds > MOST_SECONDS && !isFarOut);
}

export function meetsTargets(outcomes: readonly Outcome[]): boolean {
  return coverageOf(outcomes) >= LEAST_COVERAGE && !outcomes.some(isFailing);
}
