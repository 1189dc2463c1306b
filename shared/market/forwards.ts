// Forward prices: from an asset's growth and dividends, and back from quoted forwards to its growth.
import { z } from 'zod';
import { refuse, type FieldPath } from '../errors.js';
import * as field from '../fields/fields.js';
import { LIMITS } from '../fields/limits.js';
import { SAME_DATE } from '../fields/schedule.js';
import { Curve } from '../numerics/curve.js';
import { exp, log } from '../numerics/elementary.js';
import { curveTimes, refuseOnlyToday } from './curves.js';
import type { Dividend } from './dividends.js';

export const forwardsField = z
  .strictObject({ times: curveTimes, values: z.array(field.positivePrice).min(1) })
  .refine(({ times, values }) => times.length === values.length, 'needs as many values as times');

export type ForwardsSpec = z.output<typeof forwardsField>;

/** What makes an asset's forwards. */
export interface Carry {
  readonly spot: number;
  /** Continuous and annual. */
  readonly growth: Curve;
  readonly dividends: readonly Dividend[];
}

/**
 * The forward at each of some ascending times, after any dividend of that date, given the price at `from`.
 * Cash is taken to be paid in full, as markets quote it, though a path that is too low to pay it stops at 0.
 */
export function forwardsAt({ spot, growth, dividends }: Carry, times: readonly number[], from = 0): number[] {
  let [forward, reached, next] = [spot, from, 0];
  function growTo(time: number): void {
    forward *= exp(growth.integral(reached, time));
    reached = time;
  }
  return times.map((time) => {
    for (; next < dividends.length && dividends[next].time <= time + SAME_DATE; next++) {
      const { time: exDate, share, amount } = dividends[next];
      growTo(Math.min(exDate, time));
      forward *= 1 - share;
      forward -= Math.min(amount, Math.max(forward, 0));
    }
    growTo(time);
    return forward;
  });
}

/** Halving a range of twice `LIMITS.totalGrowth` this often reaches float64's resolution. */
const HALVINGS = 60;

/** The one rate of growth that takes a price to a forward, through the dividends on the way. */
function growthReaching(start: number, end: number, from: number, to: number, dividends: readonly Dividend[]): number {
  const plain = log(end / start);
  if (dividends.length === 0) return plain / (to - from);
  let [low, high] = [plain, plain + 2 * LIMITS.totalGrowth];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    const [reached] = forwardsAt({ spot: start, growth: Curve.of(middle / (to - from)), dividends }, [to], from);
    if (reached < end) low = middle;
    else high = middle;
  }
  return low / (to - from);
}

/** The growth that meets every quoted forward. Those already allow for the dividends, which only say when prices drop. */
export function growthThrough(
  { times, values }: ForwardsSpec,
  spot: number,
  dividends: readonly Dividend[],
  path: FieldPath,
): Curve {
  refuseOnlyToday(times, path);
  if (spot <= 0) refuse(path, `needs a positive spot, not ${spot}; use model.dividend in its place`);
  if (times[0] === 0 && values[0] !== spot) {
    refuse(
      [...path, 'values', 0],
      `is ${values[0]} today, but the spot is ${spot}; make them equal, or drop that point`,
    );
  }
  const ends = times.filter((time) => time > 0);
  const prices = [spot, ...values.slice(-ends.length)];
  const growths = ends.map((to, i) => {
    const from = ends[i - 1] ?? 0;
    const paid = dividends.filter(({ time }) => time > from + SAME_DATE && time <= to + SAME_DATE);
    return growthReaching(prices[i], prices[i + 1], from, to, paid);
  });
  return new Curve(ends, growths);
}
