// Every path owns a xoshiro128++ generator (Blackman and Vigna, 2021), held in four rows `stride` bytes apart.
// Its draws therefore do not depend on which other paths have stopped.
import { VECTOR, mul, mulAdd, scaledLogarithm, span, splat, sub } from './lanes';

function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

/** A bijection of 32 bits in which every input bit reaches every output bit (MurmurHash3's finaliser). */
function avalanche(x: v128): v128 {
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 16)), i32x4.splat(0x85ebca6b));
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(x, i32x4.shr_u(x, 16));
}

/** Gives `count` paths the generators numbered from `first` under a 128-bit key. */
export function seed(state: usize, stride: usize, count: i32, first: u32, k0: u32, k1: u32, k2: u32, k3: u32): void {
  let index = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  const end = state + span(count);
  let at = state;
  do {
    const s0 = avalanche(i32x4.add(avalanche(v128.xor(index, i32x4.splat(k0))), i32x4.splat(k1)));
    const s1 = avalanche(i32x4.add(s0, i32x4.splat(k2)));
    const s2 = avalanche(v128.xor(i32x4.add(s1, index), i32x4.splat(k3)));
    v128.store(at, s0);
    v128.store(at + stride, s1);
    v128.store(at + 2 * stride, s2);
    v128.store(at + 3 * stride, avalanche(i32x4.add(s2, i32x4.splat(k0))));
    index = i32x4.add(index, i32x4.splat(4));
  } while ((at += VECTOR) < end);
}

/** Writes 32 random bits a path to each of two rows. */
export function bitPairs(state: usize, stride: usize, count: i32, first: usize, second: usize): void {
  for (let at: usize = 0, end = span(count); at < end; at += VECTOR) {
    const p = state + at;
    let s0 = v128.load(p);
    let s1 = v128.load(p + stride);
    let s2 = v128.xor(v128.load(p + 2 * stride), s0);
    let s3 = v128.load(p + 3 * stride);
    v128.store(first + at, i32x4.add(rotate(i32x4.add(s0, s3), 7), s0));
    let shifted = i32x4.shl(s1, 9);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s3 = rotate(s3, 11);
    v128.store(second + at, i32x4.add(rotate(i32x4.add(s0, s3), 7), s0));
    s2 = v128.xor(v128.xor(s2, shifted), s0);
    shifted = i32x4.shl(s1, 9);
    s3 = v128.xor(s3, s1);
    v128.store(p, v128.xor(s0, s3));
    v128.store(p + stride, v128.xor(s1, s2));
    v128.store(p + 2 * stride, v128.xor(s2, shifted));
    v128.store(p + 3 * stride, rotate(s3, 11));
  }
}

/** An odd number under 2³¹, so that it is never 0. */
function positive(bits: v128): v128 {
  return f32x4.convert_i32x4_s(v128.or(i32x4.shr_u(bits, 1), i32x4.splat(1)));
}

/** Turns a row of random bits into uniforms on (0, 1]. */
export function toUniforms(row: usize, count: i32): void {
  const end = row + span(count);
  do v128.store(row, mul(positive(v128.load(row)), splat(1.0 / 2147483648.0)));
  while ((row += VECTOR) < end);
}

/** Turns two rows of random bits into independent standard normals (Box and Muller, 1958), which reach 6.5. */
export function toNormals(first: usize, second: usize, count: i32): void {
  const end = span(count);
  let at: usize = 0;
  do v128.store(first + at, scaledLogarithm(positive(v128.load(first + at)), 31, -2));
  while ((at += VECTOR) < end);
  at = 0;
  do {
    const bits = v128.load(second + at);
    // The high bits choose an angle in (−π/2, π/2), and the lowest one the half of the circle.
    const x = mul(f32x4.convert_i32x4_s(bits), splat(<f32>(Math.PI / 4294967296.0)));
    const radius = v128.xor(f32x4.sqrt(v128.load(first + at)), i32x4.shl(bits, 31));
    // Minimax fits to the cosine and the sine, each within 6e-8.
    const x2 = mul(x, x);
    v128.store(first + at, mul(radius, quartic(x2, -0.499999323, 0.0416639894, -0.0013855927, 2.31943823e-5)));
    v128.store(
      second + at,
      mul(mul(radius, x), quartic(x2, -0.166666571, 0.00833301729, -0.000198066149, 2.60005419e-6)),
    );
  } while ((at += VECTOR) < end);
}

/**
 * `rests` are standardised sums of that many `parts`, each a standard normal. Turns `normals`, which are independent of
 * them, into the first part, and leaves the standardised sum of the others in `rests`.
 */
export function splitOffNormals(rests: usize, parts: f64, normals: usize, count: i32): void {
  const ofFirst = splat(<f32>Math.sqrt(1 / parts));
  const ofOthers = splat(<f32>Math.sqrt(1 - 1 / parts));
  const end = span(count);
  let at: usize = 0;
  do {
    const rest = v128.load(rests + at);
    const normal = v128.load(normals + at);
    v128.store(normals + at, mulAdd(rest, ofFirst, mul(normal, ofOthers)));
    v128.store(rests + at, sub(mul(rest, ofOthers), mul(normal, ofFirst)));
  } while ((at += VECTOR) < end);
}

/** 1 + a y + b y² + c y³ + d y⁴, in Estrin's order. */
function quartic(y: v128, a: f32, b: f32, c: f32, d: f32): v128 {
  const y2 = mul(y, y);
  return mulAdd(y2, mulAdd(y2, splat(d), mulAdd(y, splat(c), splat(b))), mulAdd(y, splat(a), splat(1)));
}
