// How much work a scenario's Greeks get, in nanoseconds by fixed rules.
import type { WantedGreeks } from '../../methods/findings.js';
import type { Settings } from '../../methods/method.js';
import { clamp, square, sum } from '../../numerics/elementary.js';
import { SECOND } from '../../shards/split.js';

/** The Greeks of first order take this many times the price's work, and gamma and theta as much again. */
const TIMES_PRICE = 2.5;

/**
 * A price may take next to no work, so Greeks get at least this at the usual tolerance. It shrinks for a looser one, and
 * for gamma and theta, which are noisier, grows for a tighter one, within these multiples.
 */
const LEAST = { tolerance: 0.005, fewest: 0.1 };
const FIRST_ORDER = { least: 0.5 * SECOND, most: 1 };
const SECOND_ORDER = { least: SECOND, most: 15 };

/** An American option near its boundary needs a finer grid than its price did, and gets this many times the least. */
const NEAR_BOUNDARY = 4;

/** The share that goes into better policies. */
export const FITTING_SHARE = 0.35;

function ordersOf({ kinds }: WantedGreeks): (typeof FIRST_ORDER)[] {
  return kinds.includes('gamma') || kinds.includes('theta') ? [FIRST_ORDER, SECOND_ORDER] : [FIRST_ORDER];
}

export function budgetShareOfPrice(wanted: WantedGreeks): number {
  return 1 / (1 + TIMES_PRICE * ordersOf(wanted).length);
}

export function workFor(
  { tolerance, budget = Infinity }: Settings,
  wanted: WantedGreeks,
  ofPrice: number,
  isNearBoundary: boolean,
): number {
  const shares = ordersOf(wanted).map(({ least, most }, order) => {
    const multiple =
      clamp(square(LEAST.tolerance / tolerance), LEAST.fewest, most) *
      (isNearBoundary && order === 0 ? NEAR_BOUNDARY : 1);
    return Math.max(TIMES_PRICE * ofPrice, multiple * least);
  });
  return Math.min(sum(shares), budget);
}
