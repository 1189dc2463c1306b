// Four paths at a time, in float32. Only IEEE operations are used, so every CPU gives the same bits.
//
// Two habits here are worth a factor of two. Hot loops are do-while, as V8 hoists vector constants only out of a loop
// that surely runs; rows are padded, so one pass too many is harmless. And long chains of dependent operations are
// split into passes over the row, which lets the processor overlap more paths.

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

/** 2ᵏ for whole k within ±126. */
export function powerOfTwo(k: v128): v128 {
  // Adding 1.5 × 2²³ leaves the number in the low bits, here with float32's exponent bias.
  return i32x4.shl(add(k, splat(12582912 + 127)), 23);
}

/** 2ʳ − 1 for |r| ≤ ½, by Taylor's series to r⁶: the error is odd in r and under 1.3e-7. */
export function powerOfTwoRest(r: v128): v128 {
  const r2 = mul(r, r);
  const low = mulAdd(r2, mulAdd(r, splat(0.0555041087), splat(0.240226507)), mul(r, splat(0.693147181)));
  const high = mulAdd(r2, splat(0.000154035304), mulAdd(r, splat(0.00133335581), splat(0.00961812911)));
  return mulAdd(mul(r2, r2), high, low);
}

/** eˣ for any x: 0 below −87, infinity above 88. */
export function exponential(x: v128): v128 {
  const y = mul(x, splat(<f32>Math.LOG2E));
  const k = f32x4.nearest(y);
  const power = powerOfTwo(k);
  const value = v128.andnot(mulAdd(powerOfTwoRest(sub(y, k)), power, power), f32x4.lt(x, splat(-87)));
  return v128.bitselect(splat(Infinity), value, f32x4.gt(x, splat(88)));
}

/**
 * factor × ln(x / 2^shift) for positive normal x.
 * With x = 2ᵏ m and m within √2 of 1, ln m is a minimax fit to 2 atanh((m − 1) / (m + 1)).
 */
export function scaledLogarithm(x: v128, shift: i32, factor: f32): v128 {
  const k = i32x4.shr_s(i32x4.sub(x, splat(0.70710678)), 23);
  const m = i32x4.sub(x, i32x4.shl(k, 23));
  const s = f32x4.div(sub(m, splat(1)), add(m, splat(1)));
  const s2 = mul(s, s);
  const whole = mul(f32x4.convert_i32x4_s(i32x4.sub(k, i32x4.splat(shift))), splat(factor * 0.69314718));
  const high = mulAdd(
    mul(s2, s2),
    splat(factor * 0.299617266),
    mulAdd(s2, splat(factor * 0.399735861), splat(factor * 0.666668169)),
  );
  return mulAdd(mul(s, s2), high, mulAdd(s, splat(factor * 2), whole));
}

/** ln x for any x: −infinity at 0, NaN below. */
export function logarithm(x: v128): v128 {
  const ordinary = v128.and(f32x4.ge(x, splat(1.17549435e-38)), f32x4.lt(x, splat(Infinity)));
  const atEdge = v128.bitselect(splat(-Infinity), x, f32x4.lt(x, splat(1)));
  return v128.bitselect(scaledLogarithm(x, 0, 1), v128.bitselect(atEdge, splat(NaN), f32x4.ge(x, splat(0))), ordinary);
}
