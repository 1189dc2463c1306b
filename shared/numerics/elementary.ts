// `Math.exp` and its kin may round differently from one Node version to the next; these never do.
import type { instantiate } from '#generated/numerics.js';
import { instantiateBuilt } from './webassembly.js';

export const { exp, expm1, log, pow } = instantiateBuilt<Awaited<ReturnType<typeof instantiate>>>('numerics');

export function square(x: number): number {
  return x * x;
}

export function clamp(x: number, low: number, high: number): number {
  return Math.min(Math.max(x, low), high);
}

/** To the four digits that a message shows. */
export function rounded(x: number): number {
  return Number(x.toPrecision(4));
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** The list of `make(0)` to `make(length − 1)`. */
export function tabulate<T>(length: number, make: (index: number) => T): T[] {
  // Several times as fast as `Array.from`.
  const list: T[] = [];
  for (let index = 0; index < length; index++) list.push(make(index));
  return list;
}
