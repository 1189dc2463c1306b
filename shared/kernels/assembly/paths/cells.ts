// Finds paths' cells in a tree that shared/methods/regression/tree.ts lays out.
import { VECTOR, span, splat } from './lanes';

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
  // With a constant number of levels, inlining leaves no branch in the loop.
  if (levels > 2) finishDescents(tree, 3, second, third, end, cells);
  else finishDescents(tree, 2, second, third, end, cells);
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

function isAbove(x: v128, threshold: usize, inTheMoney: v128): v128 {
  return f32x4.gt(x, v128.bitselect(v128.load32_splat(threshold, 16), v128.load32_splat(threshold), inTheMoney));
}

function finishDescent(tree: usize, levels: i32, second: usize, third: usize, cell: usize): void {
  const node = descend(tree, load<usize>(cell), second);
  store<usize>(cell, load<usize>(tree + (levels > 2 ? descend(tree, node, third) : node * 4 + 2) * 4, LEAVES));
}
