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

/**
 * The multiple of the least that the first order gets. An American option near its boundary needs a finer grid than its
 * price did. So does one with a ridge, whose price may have come from a lattice and left only a loose policy.
 */
const BY_DIFFICULTY = { usual: 1, nearBoundary: 4, ridge: 8 };

export type Difficulty = keyof typeof BY_DIFFICULTY;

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
  difficulty: Difficulty,
): number {
  const shares = ordersOf(wanted).map(({ least, most }, order) => {
    const multiple =
      clamp(square(LEAST.tolerance / tolerance), LEAST.fewest, most) * (order === 0 ? BY_DIFFICULTY[difficulty] : 1);
    return Math.max(TIMES_PRICE * ofPrice, multiple * least);
  });
  return Math.min(sum(shares), budget);
}
