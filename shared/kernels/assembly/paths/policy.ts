// Evaluates a piecewise-quadratic policy from the records that shared/methods/regression/policy/record.ts lays out.
// A record's numbers come in fours, so each of four paths gets a vector from its own cell, and these are transposed.
import { VECTOR, add, entry, mul, mulAdd, span, splat, sub } from './lanes';

// Half a transposition: lanes 0 and 1, or 2 and 3, of two vectors, interleaved.
function low(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

function high(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

// The other half, which gives one lane of all four vectors.
function even(ab: v128, cd: v128): v128 {
  return v128.shuffle<f64>(ab, cd, 0, 2);
}

function odd(ab: v128, cd: v128): v128 {
  return v128.shuffle<f64>(ab, cd, 1, 3);
}

/** One path's features less the centres at `record`, within the radii that follow them. NaN goes to an end. */
function centred(features: v128, record: usize): v128 {
  const radius = v128.load(record, 16);
  return f32x4.pmin(radius, f32x4.pmax(f32x4.neg(radius), sub(features, v128.load(record))));
}

/** Centres a table's four features by the two vectors at `offset` in each path's record, into adjacent rows. */
export function centre(cells: usize, offset: usize, features: usize, outputs: usize, stride: usize, count: i32): void {
  const end = span(count);
  const first = entry(features, 0),
    second = entry(features, 1),
    third = entry(features, 2),
    fourth = entry(features, 3);
  let at: usize = 0;
  do {
    const u = v128.load(first + at),
      v = v128.load(second + at),
      w = v128.load(third + at),
      x = v128.load(fourth + at);
    const a = centred(even(low(u, v), low(w, x)), load<usize>(cells + at, 0) + offset);
    const b = centred(odd(low(u, v), low(w, x)), load<usize>(cells + at, 4) + offset);
    const c = centred(even(high(u, v), high(w, x)), load<usize>(cells + at, 8) + offset);
    const d = centred(odd(high(u, v), high(w, x)), load<usize>(cells + at, 12) + offset);
    v128.store(outputs + at, even(low(a, b), low(c, d)));
    v128.store(outputs + at + stride, odd(low(a, b), low(c, d)));
    v128.store(outputs + at + 2 * stride, even(high(a, b), high(c, d)));
    v128.store(outputs + at + 3 * stride, odd(high(a, b), high(c, d)));
  } while ((at += VECTOR) < end);
}

/** Writes the float32 at `offset` in each path's record. */
export function readCells(cells: usize, offset: usize, output: usize, count: i32): void {
  const end = span(count);
  let at: usize = 0;
  do {
    store<u32>(output + at, load<u32>(load<usize>(cells + at, 0) + offset), 0);
    store<u32>(output + at, load<u32>(load<usize>(cells + at, 4) + offset), 4);
    store<u32>(output + at, load<u32>(load<usize>(cells + at, 8) + offset), 8);
    store<u32>(output + at, load<u32>(load<usize>(cells + at, 12) + offset), 12);
  } while ((at += VECTOR) < end);
}

/** One path's four linear functions: a vector of constants, and then one of slopes for each input. */
function linear(coefficients: usize, x: usize, stride: usize, inputs: i32): v128 {
  let sum = v128.load(coefficients);
  if (inputs > 0) sum = mulAdd(v128.load32_splat(x), v128.load(coefficients, 16), sum);
  if (inputs > 1) sum = mulAdd(v128.load32_splat(x + stride), v128.load(coefficients, 32), sum);
  if (inputs > 2) sum = mulAdd(v128.load32_splat(x + 2 * stride), v128.load(coefficients, 48), sum);
  if (inputs > 3) sum = mulAdd(v128.load32_splat(x + 3 * stride), v128.load(coefficients, 64), sum);
  for (let k: usize = 4; k < <usize>inputs; k++) {
    sum = mulAdd(v128.load32_splat(x + k * stride), v128.load(coefficients + k * VECTOR, 16), sum);
  }
  return sum;
}

/**
 * Adds Σ factorⱼ × linearⱼ to `totals`, for a table of four factors. The four functions are linear in `inputCount`
 * adjacent rows, with coefficients at `offset` in each path's record.
 */
export function addProducts(
  cells: usize,
  offset: usize,
  inputs: usize,
  inputCount: i32,
  factors: usize,
  totals: usize,
  stride: usize,
  count: i32,
): void {
  // With a constant count, inlining leaves no branch in the loop.
  if (inputCount === 1) addProductsOf(cells, offset, inputs, 1, factors, totals, stride, count);
  else if (inputCount === 2) addProductsOf(cells, offset, inputs, 2, factors, totals, stride, count);
  else if (inputCount === 3) addProductsOf(cells, offset, inputs, 3, factors, totals, stride, count);
  else if (inputCount === 4) addProductsOf(cells, offset, inputs, 4, factors, totals, stride, count);
  else addProductsOf(cells, offset, inputs, inputCount, factors, totals, stride, count);
}

function addProductsOf(
  cells: usize,
  offset: usize,
  inputs: usize,
  inputCount: i32,
  factors: usize,
  totals: usize,
  stride: usize,
  count: i32,
): void {
  const end = span(count);
  const first = entry(factors, 0),
    second = entry(factors, 1),
    third = entry(factors, 2),
    fourth = entry(factors, 3);
  let at: usize = 0;
  do {
    const a = linear(load<usize>(cells + at, 0) + offset, inputs + at, stride, inputCount);
    const b = linear(load<usize>(cells + at, 4) + offset, inputs + at + 4, stride, inputCount);
    const c = linear(load<usize>(cells + at, 8) + offset, inputs + at + 8, stride, inputCount);
    const d = linear(load<usize>(cells + at, 12) + offset, inputs + at + 12, stride, inputCount);
    const lower = mulAdd(
      even(low(a, b), low(c, d)),
      v128.load(first + at),
      mul(odd(low(a, b), low(c, d)), v128.load(second + at)),
    );
    const upper = mulAdd(
      even(high(a, b), high(c, d)),
      v128.load(third + at),
      mul(odd(high(a, b), high(c, d)), v128.load(fourth + at)),
    );
    v128.store(totals + at, add(v128.load(totals + at), add(lower, upper)));
  } while ((at += VECTOR) < end);
}

/** Subtracts unit × gain from `cash`, and sets the gains back to 0. */
export function subtractGain(cash: usize, units: usize, gains: usize, count: i32): void {
  const end = span(count);
  let at: usize = 0;
  do {
    v128.store(cash + at, sub(v128.load(cash + at), mul(v128.load(units + at), v128.load(gains + at))));
    v128.store(gains + at, splat(0));
  } while ((at += VECTOR) < end);
}
