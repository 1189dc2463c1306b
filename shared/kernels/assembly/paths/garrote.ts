// Solves one cell's normal equations, in float64. A fit solves thousands, each too small to be worth a matrix library.
import { MOST_TERMS } from '../../layouts';

/** The terms in use and their scales; Cholesky's factor, a lower triangle by rows; and each term's effect. */
const TERMS = memory.data(4 * MOST_TERMS, 8);
const SCALES = memory.data(8 * MOST_TERMS, 8);
const FACTOR = memory.data(4 * MOST_TERMS * (MOST_TERMS + 1), 8);
const EFFECTS = memory.data(8 * MOST_TERMS, 8);

/** Added to the unit diagonal, against features that repeat each other and the float32 rounding of the sums. */
const JITTERS = memory.data<f64>([2e-6, 1e-4, 1e-2]);
const JITTER_COUNT = 3;

/** A term smaller than this, per path, is float32 rounding and not signal. */
const NEGLIGIBLE = 1e-26;

/** No fit explains more than float32 can show: this share of the target's squares is always left. */
const LEAST_RESIDUAL = 1e-7;

function get(list: usize, index: i32): f64 {
  return load<f64>(list + <usize>index * 8);
}

function put(list: usize, index: i32, value: f64): void {
  store<f64>(list + <usize>index * 8, value);
}

function rowOf(triangle: usize, row: i32): usize {
  return triangle + <usize>(row * (row + 1)) * 4;
}

function termAt(place: i32): i32 {
  return load<i32>(TERMS + <usize>place * 4);
}

function dot(a: usize, b: usize, length: i32): f64 {
  let total: f64 = 0;
  for (let k = 0; k < length; k++) total += get(a, k) * get(b, k);
  return total;
}

/** Lists those of the first `used` terms that are not negligible, and returns how many there are. */
function chooseTerms(triangle: usize, used: i32, paths: f64): i32 {
  let count = 0;
  for (let term = 0; term < used; term++) {
    const squares = get(rowOf(triangle, term), term);
    if (!(squares > NEGLIGIBLE * paths)) continue;
    store<i32>(TERMS + <usize>count * 4, term);
    put(SCALES, count++, 1 / Math.sqrt(squares));
  }
  return count;
}

function areFinite(triangle: usize, rows: i32): bool {
  let total: f64 = 0;
  for (let at = triangle, end = rowOf(triangle, rows); at < end; at += 8) total += load<f64>(at);
  return isFinite(total);
}

/** Factors the chosen terms' equations, scaled to a unit diagonal. Returns whether they are positive definite. */
function factorise(triangle: usize, penalties: usize, count: i32, jitter: f64, shrinksFirst: bool): bool {
  for (let a = 0; a < count; a++) {
    const sums = rowOf(triangle, termAt(a));
    const own = rowOf(FACTOR, a);
    const scale = get(SCALES, a);
    for (let b = 0; b < a; b++) {
      const other = rowOf(FACTOR, b);
      put(own, b, (get(sums, termAt(b)) * scale * get(SCALES, b) - dot(other, own, b)) / get(other, b));
    }
    const diagonal = a === 0 && !shrinksFirst ? 1 : 1 + jitter + get(penalties, termAt(a)) * (scale * scale);
    const left = diagonal - dot(own, own, a);
    if (!(left > 0)) return false;
    put(own, a, Math.sqrt(left));
  }
  return true;
}

/**
 * Least squares on the first `used` of `size` terms, from the lower triangle of their sums with the target's row last.
 * What each term adds to those before it is shrunk, and dropped if its t² is under `significance` (Breiman, 1995).
 * Writes the coefficients of the terms that it uses, and returns the variance that is left; NaN if the sums are unusable.
 */
export function garrote(
  triangle: usize,
  penalties: usize,
  size: i32,
  used: i32,
  paths: f64,
  significance: f64,
  shrinksFirst: bool,
  coefficients: usize,
): f64 {
  const count = chooseTerms(triangle, used, paths);
  if (count === 0 || !areFinite(triangle, size + 1)) return NaN;
  for (let tries = 0; !factorise(triangle, penalties, count, get(JITTERS, tries), shrinksFirst);) {
    if (++tries === JITTER_COUNT) return NaN;
  }

  const target = rowOf(triangle, size);
  for (let a = 0; a < count; a++) {
    const own = rowOf(FACTOR, a);
    put(EFFECTS, a, (get(target, termAt(a)) * get(SCALES, a) - dot(own, EFFECTS, a)) / get(own, a));
  }
  const squares = get(target, size);
  const residual = max(squares - dot(EFFECTS, EFFECTS, count), LEAST_RESIDUAL * squares) / max(paths - used, 1);
  // Backwards, each effect becomes its term's coefficient on the unit scale.
  for (let a = count - 1; a >= 0; a--) {
    const effect = get(EFFECTS, a);
    const kept = 1 - (significance * residual) / (effect * effect);
    let solution = kept > 0 ? effect * kept : 0;
    for (let b = a + 1; b < count; b++) solution -= get(rowOf(FACTOR, b), a) * get(EFFECTS, b);
    put(EFFECTS, a, solution / get(rowOf(FACTOR, a), a));
    put(coefficients, termAt(a), get(EFFECTS, a) * get(SCALES, a));
  }
  return residual;
}
