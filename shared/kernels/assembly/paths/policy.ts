// Evaluates a piecewise-quadratic policy. shared/methods/regression/{partition,policy}.ts lay out its tables.
import { VECTOR, entry, mul, mulAdd, span, splat, sub } from './lanes';

/** The child that a path takes: node n holds three thresholds and infinity, and its children are 4n + 2 to 4n + 5. */
function descend(tree: usize, node: usize, feature: usize): usize {
  const above = i32x4.bitmask(f32x4.gt(v128.load32_splat(feature), v128.load(tree + node * VECTOR)));
  return node * 4 + 2 + <usize>popcnt(above);
}

/** The cells of nodes 42 to 169 follow the 42 inner nodes' thresholds. */
const LEAVES: usize = 42 * 16 - 42 * 4;

/** Writes each path's cell number (int32). Paths in the money start at node 1, others at node 0. */
export function findCells(
  tree: usize,
  rewards: usize,
  first: usize,
  second: usize,
  third: usize,
  count: i32,
  cells: usize,
): void {
  const end = span(count);
  let at: usize = 0;
  do {
    const root = <usize>(load<i32>(rewards + at) > 0);
    const leaf = descend(tree, descend(tree, descend(tree, root, first + at), second + at), third + at);
    store<i32>(cells + at, load<i32>(tree + leaf * 4, LEAVES));
  } while ((at += 4) < end);
}

/** Writes four vectors' transposition to addresses `stride` bytes apart. */
function storeTransposed(to: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  const lowAB = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const highAB = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const lowCD = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highCD = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(lowAB, lowCD, 0, 2));
  v128.store(to + stride, v128.shuffle<f64>(lowAB, lowCD, 1, 3));
  v128.store(to + 2 * stride, v128.shuffle<f64>(highAB, highCD, 0, 2));
  v128.store(to + 3 * stride, v128.shuffle<f64>(highAB, highCD, 1, 3));
}

/**
 * Writes four adjacent rows, each a linear function of `inputCount` adjacent rows with coefficients from the path's
 * cell. At `records` + cell × `recordBytes` stand a vector of four constants and then one of four slopes for each input.
 */
export function cellwiseLinear(
  cells: usize,
  records: usize,
  recordBytes: usize,
  inputs: usize,
  inputCount: i32,
  outputs: usize,
  stride: usize,
  count: i32,
): void {
  // Constant counts let the compiler drop the terms that are not there.
  if (inputCount === 0) linearPass(cells, records, recordBytes, inputs, 0, outputs, stride, count);
  else if (inputCount === 1) linearPass(cells, records, recordBytes, inputs, 1, outputs, stride, count);
  else if (inputCount === 2) linearPass(cells, records, recordBytes, inputs, 2, outputs, stride, count);
  else if (inputCount === 3) linearPass(cells, records, recordBytes, inputs, 3, outputs, stride, count);
  else if (inputCount === 4) linearPass(cells, records, recordBytes, inputs, 4, outputs, stride, count);
  else linearPass(cells, records, recordBytes, inputs, inputCount, outputs, stride, count);
}

function linearPass(
  cells: usize,
  records: usize,
  recordBytes: usize,
  inputs: usize,
  inputCount: i32,
  outputs: usize,
  stride: usize,
  count: i32,
): void {
  const end = span(count);
  let at: usize = 0;
  do {
    const x = inputs + at;
    storeTransposed(
      outputs + at,
      stride,
      linear(records + load<usize>(cells + at, 0) * recordBytes, x, inputCount, stride),
      linear(records + load<usize>(cells + at, 4) * recordBytes, x + 4, inputCount, stride),
      linear(records + load<usize>(cells + at, 8) * recordBytes, x + 8, inputCount, stride),
      linear(records + load<usize>(cells + at, 12) * recordBytes, x + 12, inputCount, stride),
    );
  } while ((at += VECTOR) < end);
}

/** One path's four outputs. */
function linear(record: usize, x: usize, inputCount: i32, stride: usize): v128 {
  let sum = v128.load(record);
  if (inputCount > 0) sum = mulAdd(v128.load32_splat(x), v128.load(record, 16), sum);
  if (inputCount > 1) sum = mulAdd(v128.load32_splat(x + stride), v128.load(record, 32), sum);
  if (inputCount > 2) sum = mulAdd(v128.load32_splat(x + 2 * stride), v128.load(record, 48), sum);
  if (inputCount > 3) sum = mulAdd(v128.load32_splat(x + 3 * stride), v128.load(record, 64), sum);
  if (inputCount > 4) {
    for (let j: usize = 4; j < <usize>inputCount; j++) {
      sum = mulAdd(v128.load32_splat(x + j * stride), v128.load(record + j * VECTOR, 16), sum);
    }
  }
  return sum;
}

/** Replaces each of `size` adjacent rows of centres by the feature less that centre, or by 0 where that is not finite. */
export function centre(features: usize, size: i32, centres: usize, stride: usize, count: i32): void {
  const end = span(count);
  for (let i = 0; i < size; i++, centres += stride) {
    const feature = entry(features, i);
    let at: usize = 0;
    do {
      const x = sub(v128.load(feature + at), v128.load(centres + at));
      v128.store(centres + at, v128.and(x, f32x4.eq(mul(x, splat(0)), splat(0))));
    } while ((at += VECTOR) < end);
  }
}
