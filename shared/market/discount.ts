import { exp } from '../numerics/elementary.js';
import type { Market } from './market.js';

/** The value at one time of 1 paid at a later one, where the rate is known. */
export function discountBetween({ rate }: Market, from: number, to: number): number {
  return exp(-rate.integral(from, to));
}
