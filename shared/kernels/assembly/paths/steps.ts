import { VECTOR, add, mul, mulAdd, powerOfTwo, powerOfTwoRest, span, splat, sub } from './lanes';

/** A scratch row for the largest block. */
const POWERS = memory.data(4 * 1024, 16);

/** Multiplies each forward by its return, 2^(k + r). `POWERS` holds 2^k, and `moves` holds r until it is overwritten. */
function applyReturns(prices: usize, moves: usize, end: usize, growth: f32): void {
  const carry = splat(growth);
  let at: usize = 0;
  do {
    const price = v128.load(prices + at);
    const forward = mulAdd(price, carry, price);
    const whole = mul(forward, v128.load(POWERS + at));
    const rest = mul(whole, powerOfTwoRest(v128.load(moves + at)));
    v128.store(prices + at, add(whole, rest));
    v128.store(moves + at, add(sub(whole, forward), rest));
  } while ((at += VECTOR) < end);
}

function within(x: v128, limit: v128): v128 {
  return f32x4.pmin(f32x4.pmax(x, f32x4.neg(limit)), limit);
}

/**
 * One exact lognormal step of one asset. `growth` is the forward's relative change and `deviation` is σ√dt.
 * `moves` receives the price less its forward, computed without cancellation so that its mean stays zero.
 */
export function lognormalStep(
  prices: usize,
  moves: usize,
  shocks: usize,
  count: i32,
  growth: f32,
  deviation: f32,
): void {
  const end = span(count);
  const scale = splat(<f32>(deviation * Math.LOG2E));
  const drift = splat(<f32>(-0.5 * Math.LOG2E * deviation * deviation));
  let at: usize = 0;
  do {
    const exponent = mulAdd(v128.load(shocks + at), scale, drift);
    const k = f32x4.nearest(exponent);
    v128.store(moves + at, sub(exponent, k));
    v128.store(POWERS + at, powerOfTwo(k));
  } while ((at += VECTOR) < end);
  applyReturns(prices, moves, end, growth);
}

/**
 * One step of one asset whose volatility depends on its price, of weak order 2 (Kloeden and Platen, 1992, section 14.2).
 * The log return is a z + b z² − c, where c makes the mean of the return exactly 1. The rows are `readLocalVolatility`'s.
 */
export function localVolatilityStep(
  prices: usize,
  moves: usize,
  shocks: usize,
  volatilities: usize,
  skews: usize,
  bends: usize,
  count: i32,
  growth: f32,
  dt: f32,
): void {
  const end = span(count);
  const rootDt = splat(sqrt(dt));
  const years = splat(dt);
  // The limits keep too long a step tame: its return goes on rising with z, and has a variance.
  const mostBend = splat(0.3);
  const mostSkew = splat(0.05);
  let at: usize = 0;
  do {
    const bend = within(mul(v128.load(bends + at), years), mostBend);
    const plain = mul(v128.load(volatilities + at), rootDt);
    const a = mulAdd(plain, bend, plain);
    const b = within(mul(v128.load(skews + at), years), f32x4.pmin(mul(a, splat(0.2)), mostSkew));
    // c is a² / (2 − 4b) − ½ ln(1 − 2b), whose series leaves under 1e-8.
    const b2 = mul(b, b);
    const high = mulAdd(b2, mulAdd(b, splat(16.0 / 3), splat(3.2)), mulAdd(b, splat(2), splat(4.0 / 3)));
    const c = add(f32x4.div(mul(a, a), mulAdd(b, splat(-4), splat(2))), mulAdd(b2, mulAdd(b, high, splat(1)), b));
    const z = v128.load(shocks + at);
    const exponent = mul(sub(mul(mulAdd(b, z, a), z), c), splat(<f32>Math.LOG2E));
    const k = f32x4.nearest(exponent);
    v128.store(moves + at, sub(exponent, k));
    v128.store(POWERS + at, powerOfTwo(f32x4.pmax(k, splat(-126))));
  } while ((at += VECTOR) < end);
  applyReturns(prices, moves, end, growth);
}

/**
 * Multiplies `size` rows, in place, by a lower-triangular matrix (row-major float32) or by its transpose.
 * Rows are `stride` bytes apart and are padded to 32 paths.
 */
export function triangularProduct(
  rows: usize,
  stride: usize,
  count: i32,
  matrix: usize,
  size: i32,
  transposed: bool,
): void {
  const along: usize = transposed ? <usize>size * 4 : 4;
  for (let at = rows, end = rows + span(count); at < end; at += 8 * VECTOR) {
    for (let n = 0; n < size; n++) {
      // In this order no row is overwritten while another still needs it.
      const i = transposed ? n : size - 1 - n;
      let weights = matrix + <usize>(i * size + (transposed ? i : 0)) * 4;
      let from = transposed ? at + <usize>i * stride : at;
      let a = splat(0),
        b = a,
        c = a,
        d = a,
        e = a,
        f = a,
        g = a,
        h = a;
      for (let left = size - n; left > 0; left--, weights += along, from += stride) {
        const weight = v128.load32_splat(weights);
        a = mulAdd(v128.load(from, 0), weight, a);
        b = mulAdd(v128.load(from, 16), weight, b);
        c = mulAdd(v128.load(from, 32), weight, c);
        d = mulAdd(v128.load(from, 48), weight, d);
        e = mulAdd(v128.load(from, 64), weight, e);
        f = mulAdd(v128.load(from, 80), weight, f);
        g = mulAdd(v128.load(from, 96), weight, g);
        h = mulAdd(v128.load(from, 112), weight, h);
      }
      const to = at + <usize>i * stride;
      v128.store(to, a, 0);
      v128.store(to, b, 16);
      v128.store(to, c, 32);
      v128.store(to, d, 48);
      v128.store(to, e, 64);
      v128.store(to, f, 80);
      v128.store(to, g, 96);
      v128.store(to, h, 112);
    }
  }
}
