// Finds paths' cells in a tree, which layouts.ts describes.
import { INNER_NODES, LEAVES_OFFSET, NODE_BYTES, TREE_LEVELS, TREE_ROOTS, TREE_WAYS } from '../../layouts';
import { VECTOR, span, splat } from './lanes';

function firstChild(node: usize): usize {
  return node * TREE_WAYS + TREE_ROOTS;
}

/** The child that a path takes: one further for each threshold that its feature is above. */
function descend(tree: usize, node: usize, feature: usize): usize {
  const above = i32x4.bitmask(f32x4.gt(v128.load32_splat(feature), v128.load(tree + node * NODE_BYTES)));
  return firstChild(node) + <usize>popcnt(above);
}

/** Where the cell of node 0 would stand, if it were a leaf. */
const LEAVES: usize = LEAVES_OFFSET - 4 * INNER_NODES;

/**
 * Writes each path's cell as the address of its record. Paths whose side is positive start at node 1, others at node 0.
 * Below the first `levels` levels, the tree must not split.
 */
export function findCells(
  tree: usize,
  levels: i32,
  sides: usize,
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
    const isPositive = f32x4.gt(v128.load(sides + at), splat(0));
    const x = v128.load(first + at);
    const passed = i32x4.add(
      i32x4.add(isAbove(x, tree, isPositive), isAbove(x, tree + 4, isPositive)),
      isAbove(x, tree + 8, isPositive),
    );
    v128.store(
      cells + at,
      i32x4.sub(i32x4.add(v128.and(isPositive, i32x4.splat(TREE_WAYS)), i32x4.splat(TREE_ROOTS)), passed),
    );
  } while ((at += VECTOR) < end);
  // With a constant number of levels, inlining leaves no branch in the loop.
  if (levels === TREE_LEVELS) finishDescents(tree, TREE_LEVELS, second, third, end, cells);
  else finishDescents(tree, TREE_LEVELS - 1, second, third, end, cells);
}

function finishDescents(tree: usize, levels: i32, second: usize, third: usize, end: usize, cells: usize): void {
  let at: usize = 0;
  do {
    finishDescent(tree, levels, second + at, third + at, cells + at);
    finishDescent(tree, levels, second + at + 4, third + at + 4, cells + at + 4);
    finishDescent(tree, levels, second + at + 8, third + at + 8, cells + at + 8);
    finishDescent(tree, levels, second + at + 12, third + at + 12, cells + at + 12);
  } while ((at += VECTOR) < end);
}

function isAbove(x: v128, threshold: usize, isPositive: v128): v128 {
  return f32x4.gt(
    x,
    v128.bitselect(v128.load32_splat(threshold, NODE_BYTES), v128.load32_splat(threshold), isPositive),
  );
}

function finishDescent(tree: usize, levels: i32, second: usize, third: usize, cell: usize): void {
  const node = descend(tree, load<usize>(cell), second);
  store<usize>(
    cell,
    load<usize>(tree + (levels === TREE_LEVELS ? descend(tree, node, third) : firstChild(node)) * 4, LEAVES),
  );
}

/** A cell has a record for each number of rights, from 1. Writes the address of that for each path's rights less `used`. */
export function selectRights(
  cells: usize,
  rights: usize,
  used: i32,
  recordBytes: i32,
  output: usize,
  count: i32,
): void {
  for (let at: usize = 0, end = span(count); at < end; at += VECTOR) {
    const held = i32x4.trunc_sat_f32x4_s(v128.load(rights + at));
    const place = i32x4.max_s(i32x4.sub(held, i32x4.splat(1 + used)), i32x4.splat(0));
    v128.store(output + at, i32x4.add(v128.load(cells + at), i32x4.mul(place, i32x4.splat(recordBytes))));
  }
}
