// Trees of cells as bytes, in the layout of kernels/layouts.ts.
import * as layout from '../../../kernels/layouts.js';
import { tabulate } from '../../../numerics/elementary.js';

const { FIRST_NODE_OF_LAST_LEVEL, INNER_NODES, LEAVES, LEAVES_OFFSET, TREE_BYTES, TREE_LEVELS, TREE_ROOTS, TREE_WAYS } =
  layout;

/** One period's cells. */
export interface Tree {
  readonly bytes: Uint8Array;
  /** Each cell's mean of each feature. */
  readonly centres: number[][];
  /** How far from there each feature may count. */
  readonly radii: number[][];
}

export function childOf(node: number, child: number): number {
  return TREE_WAYS * node + TREE_ROOTS + child;
}

/** One tree within a buffer of them. */
export class TreeView {
  private readonly thresholds: Float32Array;
  private readonly cells: Int32Array;

  constructor(
    readonly bytes: Uint8Array,
    tree = 0,
  ) {
    this.thresholds = new Float32Array(bytes.buffer, tree * TREE_BYTES, INNER_NODES * TREE_WAYS);
    this.cells = new Int32Array(bytes.buffer, tree * TREE_BYTES + LEAVES_OFFSET, LEAVES);
  }

  /** A tree that splits nowhere. */
  static empty(): TreeView {
    const view = new TreeView(new Uint8Array(TREE_BYTES));
    view.thresholds.fill(Infinity);
    return view;
  }

  setCuts(node: number, cuts: readonly number[]): void {
    this.thresholds.set(cuts, TREE_WAYS * node);
  }

  setCell(leaf: number, cell: number): void {
    this.cells[leaf - INNER_NODES] = cell;
  }

  renameCells(rename: (cell: number) => number): void {
    for (let leaf = 0; leaf < LEAVES; leaf++) this.cells[leaf] = rename(this.cells[leaf]);
  }

  get splitsOnLastLevel(): boolean {
    return this.thresholds.subarray(TREE_WAYS * FIRST_NODE_OF_LAST_LEVEL).some(Number.isFinite);
  }
}

const viewsOf = (bytes: Uint8Array): TreeView[] =>
  tabulate(bytes.length / TREE_BYTES, (tree) => new TreeView(bytes, tree));

/** Trees one after another, with their cells numbered through. */
export function joinTrees(trees: readonly Tree[]): Uint8Array {
  const joined = new Uint8Array(Buffer.concat(trees.map(({ bytes }) => bytes)));
  let earlierCells = 0;
  viewsOf(joined).forEach((view, tree) => {
    view.renameCells((cell) => earlierCells + cell);
    earlierCells += trees[tree].centres.length;
  });
  return joined;
}

/** Joined trees as the kernel reads them, with addresses for cells, and how many levels any of them needs. */
export function placeTrees(
  trees: Uint8Array,
  addressOf: (cell: number) => number,
): { bytes: Uint8Array; levels: number } {
  const bytes = new Uint8Array(trees);
  const views = viewsOf(bytes);
  for (const view of views) view.renameCells(addressOf);
  return { bytes, levels: views.some((view) => view.splitsOnLastLevel) ? TREE_LEVELS : TREE_LEVELS - 1 };
}
