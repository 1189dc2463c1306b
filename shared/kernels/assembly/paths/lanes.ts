// Four paths at a time, in float32. Only IEEE operations are used, so every CPU gives the same bits.

/** Bytes in a vector of four paths. */
export const VECTOR: usize = 16;

/** The bytes that hold `count` paths, rounded up to whole vectors. */
export function span(count: i32): usize {
  return <usize>((count + 3) & ~3) * 4;
}

/** The address in entry `index` of a table of addresses. */
export function entry(table: usize, index: i32): usize {
  return load<usize>(table + <usize>index * 4);
}

export function splat(x: f32): v128 {
  return f32x4.splat(x);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** a b + c, rounded twice. */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

/** The sum of the four lanes, in float64. */
export function total(x: v128): f64 {
  const pairs = f64x2.add(f64x2.promote_low_f32x4(x), f64x2.promote_low_f32x4(v128.shuffle<f32>(x, x, 2, 3, 2, 3)));
  return f64x2.extract_lane(pairs, 0) + f64x2.extract_lane(pairs, 1);
}

// Adding 1.5 × 2²³ rounds to an integer and leaves it in the low bits.
const ROUNDER: f32 = 12582912;

/** With x = k ln 2 + r, holds k for `powerOfTwo` and `exponentialRest`. Valid for |x| < 87. */
export function binaryExponent(x: v128): v128 {
  return mulAdd(x, splat(1.44269504), splat(ROUNDER));
}

/** 2ᵏ. */
export function powerOfTwo(exponent: v128): v128 {
  return i32x4.add(i32x4.shl(exponent, 23), splat(1));
}

/** eʳ − 1, by Taylor's series to r⁶: the error is odd in r and under 1.3e-7. */
export function exponentialRest(x: v128, exponent: v128): v128 {
  const r = mulAdd(sub(exponent, splat(ROUNDER)), splat(-0.69314718), x);
  const r2 = mul(r, r);
  const high = mulAdd(splat(1.0 / 720), r2, mulAdd(r, splat(1.0 / 120), splat(1.0 / 24)));
  return mulAdd(mulAdd(high, r2, mulAdd(r, splat(1.0 / 6), splat(0.5))), r2, r);
}

/** eˣ for any x: 0 below −87, infinity above 88. */
export function exponential(x: v128): v128 {
  const exponent = binaryExponent(x);
  const power = powerOfTwo(exponent);
  const value = v128.andnot(mulAdd(exponentialRest(x, exponent), power, power), f32x4.lt(x, splat(-87)));
  return v128.bitselect(splat(Infinity), value, f32x4.gt(x, splat(88)));
}

/** ln x for positive normal x: with x = 2ᵏ m and m within √2 of 1, a minimax fit to 2 atanh((m − 1) / (m + 1)). */
export function positiveLogarithm(x: v128): v128 {
  const k = i32x4.shr_s(i32x4.sub(x, splat(0.70710678)), 23);
  const m = i32x4.sub(x, i32x4.shl(k, 23));
  const s = f32x4.div(sub(m, splat(1)), add(m, splat(1)));
  const s2 = mul(s, s);
  const series = mulAdd(
    mulAdd(mulAdd(s2, splat(0.299617266), splat(0.399735861)), s2, splat(0.666668169)),
    s2,
    splat(2),
  );
  return mulAdd(f32x4.convert_i32x4_s(k), splat(0.69314718), mul(s, series));
}

/** ln x for any x: −infinity at 0, NaN below. */
export function logarithm(x: v128): v128 {
  const ordinary = v128.and(f32x4.ge(x, splat(1.17549435e-38)), f32x4.lt(x, splat(Infinity)));
  const atEdge = v128.bitselect(splat(-Infinity), x, f32x4.lt(x, splat(1)));
  return v128.bitselect(positiveLogarithm(x), v128.bitselect(atEdge, splat(NaN), f32x4.ge(x, splat(0))), ordinary);
}
