// Grows one period's tree: on which side a path is, such as in the money or not, and then three levels of splits, each at most four ways.
import { tabulate } from '../../../numerics/elementary.js';
import { childOf, TreeView, type Tree } from '../policy/trees.js';

/** Paths' features at the steps of one period. */
export interface Sample {
  readonly features: readonly Float32Array[];
  /** 1 on the positive side, and 0 on the other. */
  readonly sides: Float32Array;
}

export interface TreePlan {
  readonly splitFeatures: readonly number[];
  /** The number of cells that the whole sample could support. */
  readonly affordable: number;
  readonly mostCells: number;
  /** Otherwise only the positive side has a choice to make. */
  readonly areSidesAlike: boolean;
}

/** On one side. */
export const MOST_CELLS = 64;

/** Ways to split at each level, for ever more cells. */
const FANOUTS = [
  [1, 1, 1],
  [2, 1, 1],
  [2, 2, 1],
  [3, 2, 1],
  [3, 3, 1],
  [4, 3, 1],
  [4, 4, 1],
  [4, 3, 2],
  [4, 4, 2],
  [4, 4, 3],
  [4, 4, 4],
];

/** A side with fewer sampled paths than this gets no cells of its own. */
const FEWEST_SAMPLED = 8;

/** A polynomial is not trusted beyond this many times the distance of its cell's farthest sampled path. */
const RADIUS = 3;

/** No feature counts for more than this, so that its square stays within float32. */
const ABSURD = 1e9;

/** How far cuts move from equal counts towards the tails, where a long-tailed feature does all its varying. */
const TAIL_WEIGHT = 0.85;

/** Positions in a sample. */
type Paths = Uint32Array;

function valuesOf(values: Float32Array, paths: Paths): Float32Array {
  const own = new Float32Array(paths.length);
  for (let i = 0; i < paths.length; i++) own[i] = values[paths[i]];
  return own;
}

/** Up to `ways − 1` distinct cuts, none of which leaves a cell without paths. */
function thresholds(values: Float32Array, paths: Paths, ways: number): number[] {
  if (ways === 1 || paths.length < FEWEST_SAMPLED * ways) return [];
  const sorted = valuesOf(values, paths).sort();
  const last = sorted.length - 1;
  // Equal steps in the sum of √spacing give cells a density that goes as the root of the paths'.
  const travelled = new Float64Array(sorted.length);
  for (let i = 1; i <= last; i++) travelled[i] = travelled[i - 1] + Math.sqrt(sorted[i] - sorted[i - 1]);
  const share = (i: number): number => (TAIL_WEIGHT * travelled[i]) / travelled[last] + ((1 - TAIL_WEIGHT) * i) / last;
  let i = FEWEST_SAMPLED - 1;
  const cuts = tabulate(ways - 1, (k) => {
    while (i < last - FEWEST_SAMPLED && share(i + 1) < (k + 1) / ways) i++;
    return sorted[i];
  });
  return [...new Set(cuts)].filter((cut) => cut < sorted[sorted.length - FEWEST_SAMPLED]);
}

/** The paths whose value is above `low` and at most `high`. */
function between(values: Float32Array, paths: Paths, low: number, high: number): Paths {
  const found = new Uint32Array(paths.length);
  let count = 0;
  for (let i = 0; i < paths.length; i++) {
    if (values[paths[i]] > low && values[paths[i]] <= high) found[count++] = paths[i];
  }
  return found.subarray(0, count);
}

function meanOf(values: Float32Array, paths: Paths): number {
  let total = 0;
  for (let i = 0; i < paths.length; i++) total += values[paths[i]];
  return total / paths.length || 0;
}

function farthest(values: Float32Array, paths: Paths, centre: number): number {
  let most = 0;
  for (let i = 0; i < paths.length; i++) most = Math.max(most, Math.abs(values[paths[i]] - centre));
  return most;
}

/** A rare side gets more than its share of the cells, up to half of them. */
const favoured = (share: number): number => Math.max(share, Math.min(Math.sqrt(share), 0.5));

export function growTree({ features, sides: signs }: Sample, plan: TreePlan): Tree {
  const tree = TreeView.empty();
  const centres: number[][] = [];
  const radii: number[][] = [];

  /** `nodes` are one node, or its twins on both sides. */
  function grow(nodes: readonly number[], level: number, paths: Paths, fanouts: readonly number[]): void {
    if (level === fanouts.length) {
      for (const node of nodes) tree.setCell(node, centres.length);
      const means = features.map((values) => meanOf(values, paths));
      centres.push(means);
      radii.push(features.map((values, k) => Math.min(RADIUS * farthest(values, paths, means[k]), ABSURD)));
      return;
    }
    const values = features[plan.splitFeatures[level]];
    const cuts = thresholds(values, paths, fanouts[level]);
    for (const node of nodes) tree.setCuts(node, cuts);
    const edges = [-Infinity, ...cuts, Infinity];
    for (let child = 0; child <= cuts.length; child++) {
      const own = cuts.length === 0 ? paths : between(values, paths, edges[child], edges[child + 1]);
      grow(
        nodes.map((node) => childOf(node, child)),
        level + 1,
        own,
        fanouts,
      );
    }
  }

  function growSide(roots: readonly number[], paths: Paths, share: number, most: number): void {
    const wanted = Math.min(most, plan.affordable * share);
    grow(roots, 0, paths, FANOUTS.findLast(([a, b, c]) => a * b * c <= wanted) ?? FANOUTS[0]);
  }

  const all = new Uint32Array(signs.length).map((_, path) => path);
  const sides = [between(signs, all, -Infinity, 0), between(signs, all, 0, Infinity)];
  if (sides.some((paths) => paths.length < FEWEST_SAMPLED)) {
    growSide([0, 1], all, 1, plan.mostCells);
  } else if (plan.areSidesAlike) {
    sides.forEach((paths, root) => growSide([root], paths, favoured(paths.length / all.length), plan.mostCells));
  } else {
    // Out of the money there is nothing to decide, and only the control variates matter. In it, few paths still make the price.
    const paying = sides[1].length / all.length;
    growSide([0], sides[0], 1 - paying, plan.mostCells / 2);
    growSide([1], sides[1], favoured(paying), plan.mostCells);
  }
  return { bytes: tree.bytes, centres, radii };
}
