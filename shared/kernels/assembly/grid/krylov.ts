// BiCGSTAB (van der Vorst, 1992) for an implicit step. Its preconditioner is the incomplete LU factorisation that
// changes only the diagonal, which always exists for this kind of matrix and is exact in one dimension.
import { addProduct, both, double, int, pair, setDouble, setPair } from './memory';
import { advanced, allowances, columnOf, gather, implicit, known, rateOf } from './sparse';
import { size, starts, totals, uppers, values, workVector } from './sparse';

/** Iterations between fresh starts from the true residual, which also mend a breakdown. */
const RESTART = 100;

/** The rate from one point to a later one. */
function rateBetween(from: i32, to: i32): f64 {
  for (let entry = int(uppers, from); entry < int(starts, from + 1); entry++) {
    if (columnOf(entry) === to) return rateOf(entry);
  }
  return 0;
}

/** Finds the reciprocal pivots of I − `time` A. */
export function factorise(time: f64): void {
  const reciprocals = workVector(6);
  for (let i = 0; i < size; i++) {
    let pivot = 1 + time * double(totals, i);
    for (let entry = int(starts, i); entry < int(uppers, i); entry++) {
      const j = columnOf(entry);
      pivot -= time * rateOf(entry) * time * rateBetween(j, i) * double(reciprocals, j);
    }
    setDouble(reciprocals, i, 1 / pivot);
  }
}

/** Sets `move` to the preconditioner's solution for `source`, and `image` to the step's matrix times that. */
function precondition(source: usize, move: usize, image: usize): void {
  const reciprocals = workVector(6);
  for (let i = 0; i < size; i++) {
    const sum = addProduct(pair(source, i), both(implicit), gather(int(starts, i), int(uppers, i), move));
    setPair(move, i, f64x2.mul(sum, both(double(reciprocals, i))));
  }
  for (let i = size - 1; i >= 0; i--) {
    const later = gather(int(uppers, i), int(starts, i + 1), move);
    setPair(move, i, addProduct(pair(move, i), both(implicit * double(reciprocals, i)), later));
    setPair(image, i, later);
  }
  for (let i = 0; i < size; i++) {
    const inflow = f64x2.add(pair(image, i), gather(int(starts, i), int(uppers, i), move));
    const own = f64x2.mul(pair(move, i), both(1 + implicit * double(totals, i)));
    setPair(image, i, addProduct(own, both(-implicit), inflow));
  }
}

function dot(x: usize, y: usize): v128 {
  let sums = both(0);
  for (let i = 0; i < size; i++) sums = addProduct(sums, pair(x, i), pair(y, i));
  return sums;
}

/** A quotient that is 0 in a lane with nothing left to solve. */
function ratio(above: v128, below: v128): v128 {
  return v128.and(f64x2.div(above, below), f64x2.ne(below, both(0)));
}

/** False for NaN. */
function isSmall(residuals: usize): bool {
  for (let i = 0; i < size; i++) {
    if (!i64x2.all_true(f64x2.le(f64x2.abs(pair(residuals, i)), pair(allowances, i)))) return false;
  }
  return true;
}

/** Moves the values by `length` times `move`, and says whether that is enough. */
function descend(length: v128, move: usize, image: usize, residuals: usize): bool {
  for (let i = 0; i < size; i++) {
    setPair(values, i, addProduct(pair(values, i), length, pair(move, i)));
    setPair(residuals, i, addProduct(pair(residuals, i), f64x2.neg(length), pair(image, i)));
  }
  return isSmall(residuals);
}

/** Iterates from the residuals given until they look small, or `most` times. Returns how often. */
function iterate(residuals: usize, most: i32): i32 {
  const shadow = workVector(1);
  const search = workVector(2);
  const searchImage = workVector(3);
  const move = workVector(4);
  const image = workVector(5);
  memory.copy(shadow, residuals, <usize>size * 16);
  memory.copy(search, residuals, <usize>size * 16);
  let rho = dot(shadow, residuals);
  for (let done = 1; done <= most; done++) {
    precondition(search, move, searchImage);
    const alpha = ratio(rho, dot(shadow, searchImage));
    if (descend(alpha, move, searchImage, residuals)) return done;
    precondition(residuals, move, image);
    const omega = ratio(dot(image, residuals), dot(image, image));
    if (descend(omega, move, image, residuals)) return done;
    const next = dot(shadow, residuals);
    const beta = f64x2.mul(ratio(next, rho), ratio(alpha, omega));
    rho = next;
    for (let i = 0; i < size; i++) {
      const turned = addProduct(pair(search, i), f64x2.neg(omega), pair(searchImage, i));
      setPair(search, i, addProduct(pair(residuals, i), beta, turned));
    }
  }
  return most;
}

/** Solves the step that is posed. Returns the iterations taken, or −1 if `most` leave the true residual too large. */
export function bicgstab(most: i32): i32 {
  const residuals = workVector(0);
  let done = 0;
  while (true) {
    for (let i = 0; i < size; i++) setPair(residuals, i, f64x2.sub(pair(known, i), advanced(i, -implicit, values)));
    if (isSmall(residuals)) return done;
    if (done >= most) return -1;
    done += iterate(residuals, min(RESTART, most - done));
  }
}
