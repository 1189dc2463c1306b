// Memory layouts that the path kernels and their callers share. This file is both AssemblyScript and TypeScript.

/** The instructions of the formula kernel. */
export enum Operation {
  copy,
  negate,
  abs,
  sqrt,
  exp,
  log,
  add,
  subtract,
  multiply,
  divide,
  min,
  max,
  less,
  atMost,
  equal,
  unequal,
  multiplyAdd,
  select,
  pick,
  lookup,
}

/**
 * An instruction is this many int32: its operation, its output row, three operands, and which of those are rows, as
 * bits from the lowest.
 */
export const INSTRUCTION_WORDS = 6;

// A tree of cells has two roots and three levels of nodes, each with up to four children: those of node n are
// 4n + 2 to 4n + 5. An inner node holds four float32 thresholds, of which the last is infinite. After the inner nodes
// come the leaves, each with its cell as an int32.
export const TREE_ROOTS = 2;
export const TREE_WAYS = 4;
export const TREE_LEVELS = 3;
export const FIRST_NODE_OF_LAST_LEVEL = TREE_ROOTS * (1 + TREE_WAYS);
export const INNER_NODES = FIRST_NODE_OF_LAST_LEVEL + TREE_ROOTS * TREE_WAYS * TREE_WAYS;
export const LEAVES = TREE_ROOTS * TREE_WAYS * TREE_WAYS * TREE_WAYS;
export const NODE_BYTES = 4 * TREE_WAYS;
export const LEAVES_OFFSET = INNER_NODES * NODE_BYTES;
export const TREE_BYTES = LEAVES_OFFSET + 4 * LEAVES;

/** A cell's number is an int32 this many bytes before its record. */
export const CELL_NUMBER_OFFSET = 4;

/** The most terms of one regression, its target included, that the kernel has room for. */
export const MOST_TERMS = 160;

/** Above this ψ, the next variance's variance over its squared mean, a Heston variance counts as near zero. */
export const CRITICAL_PSI = 1.5;

/**
 * A Heston asset's table of sharing has two float32 at the edges of this many cells of its volatility, in units of
 * ξ √dt: the correlation of the variance's normal with the shared one, and the split of the price's own noise.
 */
export const SHARING_CELLS = 48;
export const SHARING_CELLS_PER_UNIT = 16;

/** The room that `hazardSums` works in, for each leg: five vectors. */
export const HAZARD_WORK_BYTES = 80;
