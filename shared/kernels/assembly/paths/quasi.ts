// Normals from Sobol's points, and the Brownian bridge that they are spent on.
import { VECTOR, add, mul, mulAdd, scaledLogarithm, span, splat, sub } from './lanes';

/** Scratch rows for the largest block: √2 (2p − 1), which a polynomial in w scales to the quantile, and w. */
const DEPTHS = memory.data(4 * 1024, 16);
const LOGARITHMS = memory.data(4 * 1024, 16);

/**
 * Writes the normal quantile of each of a table's binary fractions, after an exclusive or with `shift`. It is the inverse
 * error function of Giles (2011), in w = −ln(4 p (1 − p)), which is good to float32's precision out to 5.4 deviations.
 * The chance of lying beyond, 7e-8, is put there.
 */
export function quantiles(table: usize, shift: u32, output: usize, count: i32): void {
  const end = span(count);
  const shifts = i32x4.splat(shift);
  let at: usize = 0;
  do {
    const bits = v128.xor(v128.load(table + at), shifts);
    // The chance of the nearer tail, as an odd number under 2³¹ out of 2³².
    const nearer = v128.or(v128.xor(bits, i32x4.shr_s(bits, 31)), i32x4.splat(1));
    const p = mul(f32x4.convert_i32x4_s(nearer), splat(1.0 / 4294967296.0));
    const depth = mulAdd(p, splat(<f32>(2 * Math.SQRT2)), splat(<f32>-Math.SQRT2));
    v128.store(DEPTHS + at, v128.xor(depth, v128.and(bits, i32x4.splat(0x80000000))));
    v128.store(LOGARITHMS + at, mul(p, sub(splat(1), p)));
  } while ((at += VECTOR) < end);
  at = 0;
  do v128.store(LOGARITHMS + at, scaledLogarithm(v128.load(LOGARITHMS + at), -2, -1));
  while ((at += VECTOR) < end);
  at = 0;
  do v128.store(output + at, mul(central(sub(v128.load(LOGARITHMS + at), splat(2.5))), v128.load(DEPTHS + at)));
  while ((at += VECTOR) < end);
  at = 0;
  do {
    const w = v128.load(LOGARITHMS + at);
    const isFar = f32x4.ge(w, splat(5));
    if (!v128.any_true(isFar)) continue;
    const quantile = mul(far(sub(f32x4.sqrt(f32x4.pmin(w, splat(16))), splat(3))), v128.load(DEPTHS + at));
    v128.store(output + at, v128.bitselect(quantile, v128.load(output + at), isFar));
  } while ((at += VECTOR) < end);
}

/** In Estrin's order: nine coefficients, from the constant up. */
function octic(x: v128, a: f32, b: f32, c: f32, d: f32, e: f32, f: f32, g: f32, h: f32, i: f32): v128 {
  const x2 = mul(x, x);
  const x4 = mul(x2, x2);
  const low = mulAdd(x2, mulAdd(x, splat(d), splat(c)), mulAdd(x, splat(b), splat(a)));
  const high = mulAdd(x2, mulAdd(x, splat(h), splat(g)), mulAdd(x, splat(f), splat(e)));
  return mulAdd(x4, mulAdd(x4, splat(i), high), low);
}

function central(x: v128): v128 {
  return octic(
    x,
    1.50140941,
    0.246640727,
    -0.00417768164,
    -0.00125372503,
    0.00021858087,
    -4.39150654e-6,
    -3.5233877e-6,
    3.43273939e-7,
    2.81022636e-8,
  );
}

function far(x: v128): v128 {
  return octic(
    x,
    2.83297682,
    1.00167406,
    0.00943887047,
    -0.0076224613,
    0.00573950773,
    -0.00367342844,
    0.00134934322,
    0.000100950558,
    -0.000200214257,
  );
}

/**
 * Splits a Brownian increment in two. `whole` holds it and `part` a standard normal; they become the later and the earlier
 * increment. The earlier one has `share` of the whole as its mean, and that standard deviation about it.
 */
export function splitIncrement(whole: usize, part: usize, share: f32, deviation: f32, count: i32): void {
  const end = span(count);
  let at: usize = 0;
  do {
    const both = v128.load(whole + at);
    const earlier = add(mul(both, splat(share)), mul(v128.load(part + at), splat(deviation)));
    v128.store(part + at, earlier);
    v128.store(whole + at, sub(both, earlier));
  } while ((at += VECTOR) < end);
}

/** Writes `factor` times the table's entry at each path's place, an int32 that is taken modulo `length`, a power of two. */
export function gather(table: usize, length: i32, places: usize, factor: f32, output: usize, count: i32): void {
  const end = span(count);
  let at: usize = 0;
  do {
    const from = i32x4.add(
      i32x4.shl(v128.and(v128.load(places + at), i32x4.splat(length - 1)), 2),
      i32x4.splat(<i32>table),
    );
    let values = v128.load32_zero(i32x4.extract_lane(from, 0));
    values = v128.load32_lane(i32x4.extract_lane(from, 1), values, 1);
    values = v128.load32_lane(i32x4.extract_lane(from, 2), values, 2);
    values = v128.load32_lane(i32x4.extract_lane(from, 3), values, 3);
    v128.store(output + at, mul(values, splat(factor)));
  } while ((at += VECTOR) < end);
}
