// A generator A in compressed rows, and the parts of a θ-step that need no solver.
// A vector holds a pair of float64 for each point: the option and its European control, which so share every pass.
import { addProduct, both, double, int, pair, setDouble, setPair } from './memory';

/** A residual may be this share of the value, plus rounding's share of the diagonal term. */
const TOLERANCE = 1e-7;
const ROUNDING = 1e-14;

export let size = 0;
/** Where each row's entries start. An entry is an int32 column and a float32 rate; columns ascend. */
export let starts: usize = 0;
export let entries: usize = 0;
/** Where each row's entries above the diagonal start. */
export let uppers: usize = 0;
/** The sum of each row's rates, which is minus the diagonal. */
export let totals: usize = 0;
export let values: usize = 0;
let vectors: usize = 0;

/** The step under way solves (I − `implicit` A) `values` = `known`, to within `allowances` in each row. */
export let implicit = 0.0;
export let known: usize = 0;
export let allowances: usize = 0;
let previous: usize = 0;
let changes: usize = 0;

/** One of 7 vectors that a solver may use. */
export function workVector(index: i32): usize {
  return vectors + <usize>(index * size) * 16;
}

export function columnOf(entry: i32): i32 {
  return load<i32>(entries + <usize>entry * 8);
}

export function rateOf(entry: i32): f64 {
  return load<f32>(entries + <usize>entry * 8, 4);
}

/** `room` is zeroed, with 192 bytes for each point. Returns the largest total rate. */
export function openMatrix(count: i32, rowStarts: usize, rowEntries: usize, pairs: usize, room: usize): f64 {
  size = count;
  starts = rowStarts;
  entries = rowEntries;
  values = pairs;
  vectors = room;
  known = workVector(7);
  allowances = workVector(8);
  previous = workVector(9);
  changes = workVector(10);
  totals = workVector(11);
  uppers = totals + <usize>count * 8;
  let fastest = 0.0;
  for (let i = 0; i < count; i++) {
    let total = 0.0;
    let upper = int(starts, i);
    for (let entry = upper; entry < int(starts, i + 1); entry++) {
      total += rateOf(entry);
      upper += <i32>(columnOf(entry) < i);
    }
    setDouble(totals, i, total);
    store<i32>(uppers + <usize>i * 4, upper);
    fastest = Math.max(fastest, total);
  }
  return fastest;
}

function term(entry: usize, x: usize): v128 {
  return f64x2.mul(f64x2.promote_low_f32x4(v128.load32_splat(entry, 4)), pair(x, load<i32>(entry)));
}

/** The sum of rate × x[column] over a range of entries. */
export function gather(from: i32, to: i32, x: usize): v128 {
  let sums = both(0);
  let at = entries + <usize>from * 8;
  const end = entries + <usize>to * 8;
  for (; at + 8 < end; at += 16) sums = f64x2.add(sums, f64x2.add(term(at, x), term(at + 8, x)));
  return at < end ? f64x2.add(sums, term(at, x)) : sums;
}

/** Row i of (I + `time` A) x. */
export function advanced(i: i32, time: f64, x: usize): v128 {
  const inflow = gather(int(starts, i), int(starts, i + 1), x);
  return addProduct(pair(x, i), both(time), addProduct(inflow, both(-double(totals, i)), pair(x, i)));
}

/**
 * Takes a step's explicit part and poses its implicit one, each a length of time. The solver's first guess repeats
 * the last step's change, times `trend`. Values count as at least `scale` in its tolerance.
 */
export function beginStep(explicitTime: f64, implicitTime: f64, trend: f64, scale: f64): void {
  implicit = implicitTime;
  memory.copy(previous, values, <usize>size * 16);
  for (let i = 0; i < size; i++) {
    const before = pair(previous, i);
    const after = explicitTime > 0 ? advanced(i, explicitTime, previous) : before;
    const share = TOLERANCE + ROUNDING * implicitTime * double(totals, i);
    setPair(known, i, after);
    setPair(values, i, implicitTime > 0 ? addProduct(before, both(trend), pair(changes, i)) : after);
    setPair(allowances, i, f64x2.mul(both(share), f64x2.add(f64x2.abs(before), both(scale))));
  }
}

export function endStep(): void {
  for (let i = 0; i < size; i++) setPair(changes, i, f64x2.sub(pair(values, i), pair(previous, i)));
}
