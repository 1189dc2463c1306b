// A dense dual simplex for: minimise c x where A x = b and x ≥ 0, with c ≥ 0, few rows and many columns.
// As c ≥ 0, a basis of artificial variables, which must end at 0, is dual feasible from the start. The basis's inverse
// is kept whole, so the steepest-edge weights are exact (Forrest and Goldfarb, 1992) and A is only ever read.
import { addProduct, both, double, int, laneSum, pair, setDouble, setPair } from './memory';

const OPTIMAL = 0;
const INFEASIBLE = 1;
/** Rounding or cycling left the program undecided. */
const UNSOLVED = 2;

// The tolerances take the entries of A and b to be of size 1.
const FEASIBILITY = 1e-10;
const RESIDUAL = 1e-8;
const SMALLEST_PIVOT = 1e-9;
const COST_SLACK = 1e-9;

/** A is stored in panels of this many columns, whose sums fit in registers. */
const PANEL = 16;
const ARTIFICIAL = -1;
/** Mending negative variables a little ahead of artificial ones takes fewer pivots, infeasible programs above all. */
const NEGATIVE_WEIGHT = 1.4;

export let rows = 0;
/** Bytes that hold `rows` float64, rounded up to four pairs. */
let rowBytes: usize = 0;
let matrix: usize = 0;
export let rightSide: usize = 0;
/** c on entry, and the reduced costs from then on. */
export let costs: usize = 0;
let basis: usize = 0;
let solution: usize = 0;
let inverse: usize = 0;
let weights: usize = 0;
let column: usize = 0;
let direction: usize = 0;
let pivotRow: usize = 0;

/**
 * Readies programs of `height` rows and up to `width` columns, a multiple of 16. The answer is row i's basic column
 * `basic[i]`, or −1, and its value `values[i]`. `room` is zeroed, for (`height` + 4) × (`height` + `width` + 8) float64.
 */
export function openProgram(
  height: i32,
  width: i32,
  b: usize,
  c: usize,
  basic: usize,
  values: usize,
  room: usize,
): void {
  rows = height;
  rowBytes = <usize>((height + 7) & -8) * 8;
  rightSide = b;
  costs = c;
  basis = basic;
  solution = values;
  matrix = room;
  pivotRow = matrix + <usize>(height * width) * 8;
  inverse = pivotRow + <usize>width * 8;
  weights = inverseRow(height);
  column = inverseRow(height + 1);
  direction = inverseRow(height + 2);
}

function inverseRow(row: i32): usize {
  return inverse + <usize>row * rowBytes;
}

/** Where column j starts. Its entries are `ROW_STRIDE` bytes apart. */
export function columnAddress(j: i32): usize {
  return matrix + <usize>((j & -PANEL) * rows + (j & (PANEL - 1))) * 8;
}

export const ROW_STRIDE: usize = 128;

export function setEntry(row: i32, j: i32, value: f64): void {
  store<f64>(columnAddress(j) + <usize>row * ROW_STRIDE, value);
}

function entry(row: i32, j: i32): f64 {
  return load<f64>(columnAddress(j) + <usize>row * ROW_STRIDE);
}

function start(columns: i32): void {
  memory.fill(inverse, 0, inverseRow(rows) - inverse);
  for (let row = 0; row < rows; row++) {
    store<i32>(basis + <usize>row * 4, ARTIFICIAL);
    setDouble(solution, row, double(rightSide, row));
    setDouble(inverseRow(row), row, 1);
    setDouble(weights, row, 1);
    for (let j = columns; j % PANEL !== 0; j++) setEntry(row, j, 0);
  }
}

/** The row whose variable is furthest out of bounds along the steepest edge, or −1. */
function chooseRow(): i32 {
  let chosen = -1;
  let best = FEASIBILITY * FEASIBILITY;
  for (let row = 0; row < rows; row++) {
    const x = double(solution, row);
    const miss = int(basis, row) === ARTIFICIAL ? x : NEGATIVE_WEIGHT * Math.min(x, 0);
    const score = (miss * miss) / double(weights, row);
    if (score > best) {
      best = score;
      chosen = row;
    }
  }
  return chosen;
}

/** Multiplies A by a row of the inverse: most of the work. */
function price(multipliers: usize, panels: i32): void {
  const end = multipliers + <usize>rows * 8;
  for (let at = matrix, out = pivotRow, last = out + <usize>panels * ROW_STRIDE; out < last; out += ROW_STRIDE) {
    // prettier-ignore
    let a = both(0), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
    for (let next = multipliers; next < end; next += 8, at += ROW_STRIDE) {
      const x = v128.load64_splat(next);
      a = addProduct(a, x, v128.load(at));
      b = addProduct(b, x, v128.load(at, 16));
      c = addProduct(c, x, v128.load(at, 32));
      d = addProduct(d, x, v128.load(at, 48));
      e = addProduct(e, x, v128.load(at, 64));
      f = addProduct(f, x, v128.load(at, 80));
      g = addProduct(g, x, v128.load(at, 96));
      h = addProduct(h, x, v128.load(at, 112));
    }
    v128.store(out, a);
    v128.store(out, b, 16);
    v128.store(out, c, 32);
    v128.store(out, d, 48);
    v128.store(out, e, 64);
    v128.store(out, f, 80);
    v128.store(out, g, 96);
    v128.store(out, h, 112);
  }
}

/** The ratio test of Harris (1973): of the columns that nearly tie, the one with the largest pivot; or −1. */
function chooseColumn(columnPairs: i32, sign: f64, smallest: f64): i32 {
  // Pivots over costs, rather than the reverse, so that pivots of the wrong sign lose without a test.
  let steepest = both(0);
  for (let j = 0; j < columnPairs; j++) {
    const pivots = f64x2.mul(pair(pivotRow, j), both(sign));
    const slopes = f64x2.div(pivots, f64x2.add(pair(costs, j), both(COST_SLACK)));
    steepest = f64x2.pmax(steepest, v128.and(slopes, f64x2.gt(pivots, both(smallest))));
  }
  const slope = Math.max(f64x2.extract_lane(steepest, 0), f64x2.extract_lane(steepest, 1)) * (1 - 1e-14);
  let chosen = -1;
  for (let j = 0; j < columnPairs && slope > 0; j++) {
    const tying = f64x2.ge(f64x2.mul(pair(pivotRow, j), both(sign)), f64x2.mul(pair(costs, j), both(slope)));
    for (let lanes = i64x2.bitmask(tying); lanes !== 0; lanes &= lanes - 1) {
      const size = double(pivotRow, 2 * j + ctz(lanes)) * sign;
      if (size <= smallest) continue;
      smallest = size;
      chosen = 2 * j + ctz(lanes);
    }
  }
  return chosen;
}

function reduceCosts(columnPairs: i32, entering: i32): void {
  const step = both(-double(costs, entering) / double(pivotRow, entering));
  for (let j = 0; j < columnPairs; j++) {
    setPair(costs, j, f64x2.pmax(addProduct(pair(costs, j), step, pair(pivotRow, j)), both(0)));
  }
  setDouble(costs, entering, 0);
}

function rowTimesColumn(row: i32): f64 {
  let even = both(0);
  let odd = even;
  for (let at = inverseRow(row), end = at + rowBytes, by = column; at < end; at += 64, by += 64) {
    even = addProduct(addProduct(even, v128.load(at), v128.load(by)), v128.load(at, 16), v128.load(by, 16));
    odd = addProduct(addProduct(odd, v128.load(at, 32), v128.load(by, 32)), v128.load(at, 48), v128.load(by, 48));
  }
  return laneSum(f64x2.add(even, odd));
}

/** Takes a multiple of one row of the inverse from another, and the same for the solution. */
function eliminate(target: i32, source: i32, multiple: f64): void {
  const factor = both(-multiple);
  let squares = both(0);
  for (let at = inverseRow(target), end = at + rowBytes, by = inverseRow(source); at < end; at += 64, by += 64) {
    const a = addProduct(v128.load(at), factor, v128.load(by));
    const b = addProduct(v128.load(at, 16), factor, v128.load(by, 16));
    const c = addProduct(v128.load(at, 32), factor, v128.load(by, 32));
    const d = addProduct(v128.load(at, 48), factor, v128.load(by, 48));
    v128.store(at, a);
    v128.store(at, b, 16);
    v128.store(at, c, 32);
    v128.store(at, d, 48);
    squares = f64x2.add(squares, f64x2.add(addProduct(f64x2.mul(a, a), b, b), addProduct(f64x2.mul(c, c), d, d)));
  }
  setDouble(weights, target, laneSum(squares));
  setDouble(solution, target, double(solution, target) - multiple * double(solution, source));
}

function pivot(leaving: i32, entering: i32): void {
  for (let row = 0; row < rows; row++) setDouble(column, row, entry(row, entering));
  for (let row = 0; row < rows; row++) setDouble(direction, row, rowTimesColumn(row));
  const scale = 1 / double(direction, leaving);
  for (let k = 0, at = inverseRow(leaving); k < rows; k++) setDouble(at, k, double(at, k) * scale);
  setDouble(solution, leaving, double(solution, leaving) * scale);
  setDouble(weights, leaving, double(weights, leaving) * scale * scale);
  for (let row = 0; row < rows; row++) if (row !== leaving) eliminate(row, leaving, double(direction, row));
  store<i32>(basis + <usize>leaving * 4, entering);
}

/** Clears rounding's negatives, sets `column` to b − A x from the original entries, and returns its largest size. */
function residual(): f64 {
  memory.copy(column, rightSide, <usize>rows * 8);
  for (let k = 0; k < rows; k++) {
    const j = int(basis, k);
    const x = j === ARTIFICIAL ? 0 : Math.max(double(solution, k), 0);
    setDouble(solution, k, x);
    for (let row = 0; row < rows && x !== 0; row++) setDouble(column, row, double(column, row) - x * entry(row, j));
  }
  let largest = 0.0;
  for (let row = 0; row < rows; row++) largest = Math.max(largest, Math.abs(double(column, row)));
  return largest;
}

/** Accepts a solution only on its residual, after one round of refinement if need be. */
function verify(): i32 {
  if (residual() <= RESIDUAL) return OPTIMAL;
  for (let row = 0; row < rows; row++) setDouble(solution, row, double(solution, row) + rowTimesColumn(row));
  return residual() <= RESIDUAL ? OPTIMAL : UNSOLVED;
}

/**
 * Solves the program on its first `columns` columns. Returns 0 if optimal, 1 if infeasible, or 2 if undecided.
 * No feasible x may cost more than `ceiling`, so a dual objective above it proves that there is none.
 */
export function solveProgram(columns: i32, ceiling: f64): i32 {
  let objective = 0.0;
  const columnPairs = (columns + 1) >> 1;
  start(columns);
  for (let pivots = 0; pivots < 100 * rows; pivots++) {
    const leaving = chooseRow();
    if (leaving < 0) return verify();
    price(inverseRow(leaving), (columns + PANEL - 1) / PANEL);
    const smallest = SMALLEST_PIVOT * Math.sqrt(double(weights, leaving));
    const entering = chooseColumn(columnPairs, Math.sign(double(solution, leaving)), smallest);
    if (entering < 0) return INFEASIBLE;
    objective += (double(solution, leaving) * double(costs, entering)) / double(pivotRow, entering);
    if (objective > ceiling) return INFEASIBLE;
    reduceCosts(columnPairs, entering);
    pivot(leaving, entering);
  }
  return UNSOLVED;
}
