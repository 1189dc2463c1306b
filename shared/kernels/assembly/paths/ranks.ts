// Kernels over rankings: contracts that turn on the largest of several rows or, where `sign` is −1, the smallest.
import { VECTOR, add, mul, mulAdd, span, splat, sub } from './lanes';

/** A ranked value gives up its lowest bits to its row's number: ten of them, or as many as the rows need. */
function indexMask(size: i32): i32 {
  return <i32>((<u32>-1) >> clz(<u32>max(size - 1, 1023)));
}

function signBit(sign: f32): v128 {
  return v128.and(splat(sign), i32x4.splat(0x80000000));
}

/** Writes the exact winner of `size` adjacent rows. */
export function extreme(rows: usize, stride: usize, size: i32, sign: f32, count: i32, output: usize): void {
  if (sign > 0) extremePass(rows, stride, size, true, count, output);
  else extremePass(rows, stride, size, false, count, output);
}

function extremePass(rows: usize, stride: usize, size: i32, largest: bool, count: i32, output: usize): void {
  for (let at: usize = 0, end = span(count); at < end; at += 4 * VECTOR) {
    let a = splat(largest ? -Infinity : Infinity),
      b = a,
      c = a,
      d = a;
    for (let from = rows + at, left = size; left > 0; left--, from += stride) {
      a = better(a, v128.load(from, 0), largest);
      b = better(b, v128.load(from, 16), largest);
      c = better(c, v128.load(from, 32), largest);
      d = better(d, v128.load(from, 48), largest);
    }
    v128.store(output + at, a, 0);
    v128.store(output + at, b, 16);
    v128.store(output + at, c, 32);
    v128.store(output + at, d, 48);
  }
}

function better(a: v128, b: v128, largest: bool): v128 {
  return largest ? f32x4.pmax(a, b) : f32x4.pmin(a, b);
}

/**
 * Ranks `size` adjacent rows. Writes the three best values, good to 1e-4 on up to 1,024 rows, to adjacent rows at `values`, and the
 * numbers of the two best rows to adjacent rows at `places`. With two rows the third value is infinite.
 */
export function rank(rows: usize, stride: usize, size: i32, sign: f32, count: i32, values: usize, places: usize): void {
  const flip = signBit(sign);
  const mask = i32x4.splat(indexMask(size));
  const keep = i32x4.splat(~indexMask(size));
  const end = span(count);
  let at: usize = 0;
  do {
    // Two vectors side by side, as each insertion waits on the last.
    let a1 = splat(-Infinity),
      a2 = a1,
      a3 = a1,
      b1 = a1,
      b2 = a1,
      b3 = a1;
    // Both the number and the sign go in with one exclusive or.
    let tag = flip;
    let from = rows + at;
    let left = size;
    do {
      const a = v128.xor(v128.and(v128.load(from), keep), tag);
      const b = v128.xor(v128.and(v128.load(from, 16), keep), tag);
      a3 = f32x4.pmax(a3, f32x4.pmin(a2, a));
      a2 = f32x4.pmax(a2, f32x4.pmin(a1, a));
      a1 = f32x4.pmax(a1, a);
      b3 = f32x4.pmax(b3, f32x4.pmin(b2, b));
      b2 = f32x4.pmax(b2, f32x4.pmin(b1, b));
      b1 = f32x4.pmax(b1, b);
      tag = i32x4.add(tag, i32x4.splat(1));
      from += stride;
    } while (--left > 0);
    storeRanks(values + at, places + at, stride, a1, a2, a3, flip, mask);
    storeRanks(values + at + 16, places + at + 16, stride, b1, b2, b3, flip, mask);
  } while ((at += 2 * VECTOR) < end);
}

function storeRanks(
  values: usize,
  places: usize,
  stride: usize,
  first: v128,
  second: v128,
  third: v128,
  flip: v128,
  mask: v128,
): void {
  v128.store(values, v128.xor(v128.andnot(first, mask), flip));
  v128.store(values + stride, v128.xor(v128.andnot(second, mask), flip));
  v128.store(values + 2 * stride, v128.xor(v128.andnot(third, mask), flip));
  v128.store(places, f32x4.convert_i32x4_s(v128.and(first, mask)));
  v128.store(places + stride, f32x4.convert_i32x4_s(v128.and(second, mask)));
}

/**
 * Weighs each of `size` adjacent rows by (1 + slope × (value − lead))⁴, or 0 where the bracket is negative. Writes the
 * weights to adjacent rows, and their sum to the row after them.
 */
export function weighRivals(
  rows: usize,
  stride: usize,
  size: i32,
  leads: usize,
  slopes: usize,
  count: i32,
  weights: usize,
): void {
  const end = span(count);
  let at: usize = 0;
  do {
    const slopeA = v128.load(slopes + at);
    const slopeB = v128.load(slopes + at, 16);
    const startA = sub(splat(1), mul(slopeA, v128.load(leads + at)));
    const startB = sub(splat(1), mul(slopeB, v128.load(leads + at, 16)));
    let totalA = splat(0),
      totalB = totalA;
    let from = rows + at,
      to = weights + at;
    let left = size;
    do {
      const a = fourthPower(mulAdd(v128.load(from), slopeA, startA));
      const b = fourthPower(mulAdd(v128.load(from, 16), slopeB, startB));
      v128.store(to, a);
      v128.store(to, b, 16);
      totalA = add(totalA, a);
      totalB = add(totalB, b);
      from += stride;
      to += stride;
    } while (--left > 0);
    v128.store(to, totalA);
    v128.store(to, totalB, 16);
  } while ((at += 2 * VECTOR) < end);
}

function fourthPower(x: v128): v128 {
  const positive = f32x4.pmax(splat(0), x);
  const square = mul(positive, positive);
  return mul(square, square);
}

/**
 * Over `size` adjacent rows of each, writes five adjacent rows: Σ weight × move, Σ weight × each of the shock's first
 * three powers, and Σ weight².
 */
export function rivalSums(
  weights: usize,
  moves: usize,
  shocks: usize,
  stride: usize,
  size: i32,
  count: i32,
  outputs: usize,
): void {
  const end = span(count);
  let at: usize = 0;
  do {
    let moved = splat(0),
      first = moved,
      second = moved,
      third = moved,
      squares = moved;
    let place = at;
    let left = size;
    do {
      const weight = v128.load(weights + place);
      const shock = v128.load(shocks + place);
      const once = mul(weight, shock);
      const twice = mul(once, shock);
      moved = mulAdd(weight, v128.load(moves + place), moved);
      first = add(first, once);
      second = add(second, twice);
      third = mulAdd(twice, shock, third);
      squares = mulAdd(weight, weight, squares);
      place += stride;
    } while (--left > 0);
    v128.store(outputs + at, moved);
    v128.store(outputs + stride + at, first);
    v128.store(outputs + 2 * stride + at, second);
    v128.store(outputs + 3 * stride + at, third);
    v128.store(outputs + 4 * stride + at, squares);
  } while ((at += VECTOR) < end);
}
