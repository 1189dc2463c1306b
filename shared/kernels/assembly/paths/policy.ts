// Evaluates a piecewise-quadratic policy. shared/methods/regression/{partition,policy}.ts lay out its tables.
import { VECTOR, entry, mul, mulAdd, span, splat, sub } from './lanes';

/** The child that a path takes: node n holds three thresholds and infinity, and its children are 4n + 2 to 4n + 5. */
function descend(tree: usize, node: usize, feature: usize): usize {
  const above = i32x4.bitmask(f32x4.gt(v128.load32_splat(feature), v128.load(tree + node * VECTOR)));
  return node * 4 + 2 + <usize>popcnt(above);
}

/** The cells of nodes 42 to 169 follow the 42 inner nodes' thresholds. */
const LEAVES: usize = 42 * 16 - 42 * 4;

/**
 * Writes each path's cell as the address of its record. Paths in the money start at node 1, others at node 0.
 * Below the first `levels` levels, the tree must not split.
 */
export function findCells(
  tree: usize,
  levels: i32,
  rewards: usize,
  first: usize,
  second: usize,
  third: usize,
  count: i32,
  cells: usize,
): void {
  if (levels > 2) findCellsIn(tree, 3, rewards, first, second, third, count, cells);
  else findCellsIn(tree, 2, rewards, first, second, third, count, cells);
}

function findCellsIn(
  tree: usize,
  levels: i32,
  rewards: usize,
  first: usize,
  second: usize,
  third: usize,
  count: i32,
  cells: usize,
): void {
  const end = span(count);
  let at: usize = 0;
  // The first level has two nodes, so it can be taken four paths at a time.
  do {
    const inTheMoney = f32x4.gt(v128.load(rewards + at), splat(0));
    const x = v128.load(first + at);
    const passed = i32x4.add(
      i32x4.add(isAbove(x, tree, inTheMoney), isAbove(x, tree + 4, inTheMoney)),
      isAbove(x, tree + 8, inTheMoney),
    );
    v128.store(cells + at, i32x4.sub(i32x4.add(v128.and(inTheMoney, i32x4.splat(4)), i32x4.splat(2)), passed));
  } while ((at += VECTOR) < end);
  at = 0;
  do {
    finishDescent(tree, levels, second + at, third + at, cells + at);
    finishDescent(tree, levels, second + at + 4, third + at + 4, cells + at + 4);
    finishDescent(tree, levels, second + at + 8, third + at + 8, cells + at + 8);
    finishDescent(tree, levels, second + at + 12, third + at + 12, cells + at + 12);
  } while ((at += VECTOR) < end);
}

function isAbove(x: v128, threshold: usize, inTheMoney: v128): v128 {
  return f32x4.gt(x, v128.bitselect(v128.load32_splat(threshold, 16), v128.load32_splat(threshold), inTheMoney));
}

function finishDescent(tree: usize, levels: i32, second: usize, third: usize, cell: usize): void {
  const node = descend(tree, load<usize>(cell), second);
  store<usize>(cell, load<usize>(tree + (levels > 2 ? descend(tree, node, third) : node * 4 + 2) * 4, LEAVES));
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
 * cell. At `offset` in its record stand a vector of four constants and then one of four slopes for each input.
 */
export function cellwiseLinear(
  cells: usize,
  offset: usize,
  inputs: usize,
  inputCount: i32,
  outputs: usize,
  stride: usize,
  count: i32,
): void {
  const end = span(count);
  let at: usize = 0;
  do {
    // Each of four paths has its own record, and a vector for its four outputs.
    let p = load<usize>(cells + at, 0) + offset;
    let q = load<usize>(cells + at, 4) + offset;
    let r = load<usize>(cells + at, 8) + offset;
    let s = load<usize>(cells + at, 12) + offset;
    let a = v128.load(p),
      b = v128.load(q),
      c = v128.load(r),
      d = v128.load(s);
    for (let x = inputs + at, left = inputCount; left > 0; left--, x += stride) {
      a = mulAdd(v128.load32_splat(x, 0), v128.load((p += VECTOR)), a);
      b = mulAdd(v128.load32_splat(x, 4), v128.load((q += VECTOR)), b);
      c = mulAdd(v128.load32_splat(x, 8), v128.load((r += VECTOR)), c);
      d = mulAdd(v128.load32_splat(x, 12), v128.load((s += VECTOR)), d);
    }
    storeTransposed(outputs + at, stride, a, b, c, d);
  } while ((at += VECTOR) < end);
}

/** Replaces each of `size` adjacent rows of centres by the feature less that centre, or by 0 where that is NaN or absurd. */
export function centre(features: usize, size: i32, centres: usize, stride: usize, count: i32): void {
  const end = span(count);
  for (let i = 0; i < size; i++, centres += stride) {
    const feature = entry(features, i);
    let at: usize = 0;
    do {
      const x = sub(v128.load(feature + at), v128.load(centres + at));
      v128.store(centres + at, v128.and(x, f32x4.lt(f32x4.abs(x), splat(1e9))));
    } while ((at += VECTOR) < end);
  }
}

/** Subtracts unit × Σ ratioⱼ × hedgeⱼ from `cash`, for `size` adjacent rows of ratios and a table of hedges. */
export function subtractGain(
  cash: usize,
  units: usize,
  ratios: usize,
  stride: usize,
  hedges: usize,
  size: i32,
  count: i32,
): void {
  for (let at: usize = 0, end = span(count); at < end; at += 4 * VECTOR) {
    let a = splat(0),
      b = a,
      c = a,
      d = a;
    for (let j = 0, ratio = ratios + at; j < size; j++, ratio += stride) {
      const hedge = entry(hedges, j) + at;
      a = mulAdd(v128.load(ratio, 0), v128.load(hedge, 0), a);
      b = mulAdd(v128.load(ratio, 16), v128.load(hedge, 16), b);
      c = mulAdd(v128.load(ratio, 32), v128.load(hedge, 32), c);
      d = mulAdd(v128.load(ratio, 48), v128.load(hedge, 48), d);
    }
    subtractProduct(cash + at, units + at, a);
    subtractProduct(cash + at + 16, units + at + 16, b);
    subtractProduct(cash + at + 32, units + at + 32, c);
    subtractProduct(cash + at + 48, units + at + 48, d);
  }
}

function subtractProduct(cash: usize, units: usize, gain: v128): void {
  v128.store(cash, sub(v128.load(cash), mul(v128.load(units), gain)));
}
