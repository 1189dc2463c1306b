// Black's (1976) formula on rows, accurate relative to the value however far out of the money.
import { VECTOR, add, exponential, mul, mulAdd, scaledLogarithm, span, splat, sub } from './lanes';

/** Forwards, strikes and variances count as at least this, which keeps every quotient finite. */
const LEAST: f32 = 1e-12;

/** Mills's ratio P(Z > u) / φ(u) for u ≥ 0: a Chebyshev fit in 1 / (1 + 0.3 u), within 2.4e-7 of itself. */
function millsRatio(u: v128): v128 {
  const t = f32x4.div(splat(1), mulAdd(u, splat(0.3), splat(1)));
  const t2 = mul(t, t);
  const low = mulAdd(
    t2,
    mulAdd(t, splat(0.339779189), splat(0.245118701)),
    mulAdd(t, splat(0.303541302), splat(0.299810204)),
  );
  const high = mulAdd(
    t2,
    mulAdd(t, splat(0.0943618372), splat(-0.414702108)),
    mulAdd(t, splat(0.552972679), splat(-0.167567667)),
  );
  return mul(t, mulAdd(mul(t2, t2), high, low));
}

/** exp(−u² / 2). Beyond 8 deviations it counts as 0, before products of it could become denormal, and slow. */
function heightAt(u: v128): v128 {
  return v128.and(exponential(mul(mul(u, u), splat(-0.5))), f32x4.lt(f32x4.abs(u), splat(8)));
}

function floored(row: usize): v128 {
  return f32x4.pmax(splat(LEAST), v128.load(row));
}

/**
 * A call (`sign` 1) or a put (−1), undiscounted, where the logarithm of the forward has that variance left. Writes
 * three adjacent rows: the value, its slope by the forward, and its slope by the standard deviation.
 */
export function black(
  forwards: usize,
  strikes: usize,
  variances: usize,
  sign: f32,
  outputs: usize,
  stride: usize,
  count: i32,
): void {
  const end = span(count);
  const slopes = outputs + stride;
  const vegas = slopes + stride;
  // Until the last pass, the first two rows hold the lesser and the greater of |d₁| and |d₂|; the lesser is signed.
  let at: usize = 0;
  do {
    const logarithm = scaledLogarithm(f32x4.div(floored(forwards + at), floored(strikes + at)), 0, 1);
    const deviation = f32x4.sqrt(floored(variances + at));
    const near = mulAdd(deviation, splat(-0.5), f32x4.div(f32x4.abs(logarithm), deviation));
    v128.store(outputs + at, near);
    v128.store(slopes + at, add(near, deviation));
  } while ((at += VECTOR) < end);
  at = 0;
  do {
    const near = v128.load(outputs + at);
    const lesser = f32x4.pmin(floored(forwards + at), floored(strikes + at));
    v128.store(vegas + at, mul(mul(lesser, splat(0.39894228)), heightAt(near)));
  } while ((at += VECTOR) < end);
  const side = splat(sign);
  at = 0;
  do {
    const forward = floored(forwards + at);
    const strike = floored(strikes + at);
    const near = v128.load(outputs + at);
    const vega = v128.load(vegas + at);
    const tail = mul(vega, millsRatio(f32x4.abs(near)));
    const ofLesser = v128.bitselect(sub(f32x4.pmin(forward, strike), tail), tail, f32x4.lt(near, splat(0)));
    const ofGreater = mul(vega, millsRatio(v128.load(slopes + at)));
    const intrinsic = f32x4.pmax(splat(0), mul(side, sub(forward, strike)));
    v128.store(outputs + at, add(intrinsic, sub(ofLesser, ofGreater)));
    const isBelow = f32x4.lt(forward, strike);
    const ofTimeValue = f32x4.div(v128.bitselect(ofLesser, f32x4.neg(ofGreater), isBelow), forward);
    const ofIntrinsic = v128.bitselect(f32x4.pmin(side, splat(0)), f32x4.pmax(side, splat(0)), isBelow);
    v128.store(slopes + at, add(ofTimeValue, ofIntrinsic));
  } while ((at += VECTOR) < end);
}

/** P(Z > u) for distances u ≥ 0. From 8 on, it counts as 0. */
export function normalTail(distances: usize, chances: usize, count: i32): void {
  const end = span(count);
  let at: usize = 0;
  do {
    const u = v128.load(distances + at);
    v128.store(chances + at, mul(mul(splat(0.39894228), heightAt(u)), millsRatio(u)));
  } while ((at += VECTOR) < end);
}
