// The linear programs that give each grid point its row of the generator.
import { toBytes } from '../../numerics/bytes.js';
import { pow } from '../../numerics/elementary.js';
import { defineShard } from '../../shards/shard.js';
import { withKernels, type GridKernels } from './kernels.js';
import { gridOf, openTree, type Grid } from './points.js';
import { DualSimplex, type Status } from './simplex.js';

/** Neighbours for each moment, at the first try and the second. More leave fewer points absorbing, in larger programs. */
const NEIGHBOURS_PER_MOMENT = { first: 5, second: 20 };

/** Nanoseconds for a row, and for the cube of its moments. They size shards and the estimate that `check` gives. */
const ROW_COST = { base: 8000, cubic: 20 };

/** The paper's η: the number of first and second moments. */
export function momentCount(dimensions: number): number {
  return (dimensions * (dimensions + 3)) / 2;
}

/** The neighbours that a point is offered at first, and if those cannot match its moments. */
export function neighbourCounts(dimensions: number): [number, number] {
  const moments = momentCount(dimensions);
  return [NEIGHBOURS_PER_MOMENT.first * moments, NEIGHBOURS_PER_MOMENT.second * moments];
}

/** Nanoseconds to find one point's row, roughly. */
export function rowCost(dimensions: number): number {
  return ROW_COST.base + ROW_COST.cubic * pow(momentCount(dimensions), 3);
}

/** Solves the local consistency programs of a grid's points, one at a time. */
export class RowFinder {
  private readonly simplex: DualSimplex;
  private readonly keys: number;
  private readonly keyCount: number;
  private unit = 1;

  /** With a `timeStep` it finds transition probabilities (3.3), and with 0 the generator (3.6). */
  constructor(
    private readonly tools: GridKernels,
    grid: Grid,
    private readonly timeStep: number,
  ) {
    this.keyCount = neighbourCounts(grid.dimensions)[1] + 1;
    openTree(tools, grid);
    this.simplex = new DualSimplex(tools, momentCount(grid.dimensions) + Number(timeStep > 0), this.keyCount);
    this.keys = tools.arena.allocate(8 * (2 * this.keyCount + 16));
  }

  solve(point: number, neighbours: number): Status {
    const { kernels } = this.tools;
    kernels.findNeighbours(point, neighbours + 1, this.keys);
    this.unit = kernels.poseConsistency(point, this.keys, neighbours + 1, this.timeStep);
    return this.simplex.solve(neighbours + 1, kernels.costCeiling(this.keys, neighbours + 1, this.unit));
  }

  /** The rates of the last optimal solution, by ascending point. */
  rates(): { to: number; rate: number }[] {
    const words = this.tools.arena.int32(this.keys, 2 * this.keyCount);
    return this.simplex
      .solution()
      .filter(({ column }) => column > 0)
      .map(({ column, value }) => ({ to: words[2 * column], rate: value / this.unit }))
      .sort((a, b) => a.to - b.to);
  }
}

export const rowsShard = defineShard('irregularGrid', 'rows', {
  reusable: true,
  linearPrograms: ({ count }) => count,
  run: ({ first, count, timeStep }, context) =>
    withKernels((tools) => {
      const grid = gridOf(context);
      const finder = new RowFinder(tools, grid, timeStep);
      const [near, wide] = neighbourCounts(grid.dimensions);
      const lengths = new Uint8Array(count);
      const columns = new Int32Array(2 * count * (momentCount(grid.dimensions) + 1));
      const rates = new Float32Array(columns.buffer);
      let [words, widened, undecided] = [0, 0, 0];
      for (let i = 0; i < count; i++) {
        const atOnce = finder.solve(first + i, near) === 'optimal';
        const status = atOnce ? 'optimal' : finder.solve(first + i, wide);
        if (status === 'undecided') undecided++;
        if (status !== 'optimal') continue;
        if (!atOnce) widened++;
        for (const { to, rate } of finder.rates()) {
          columns[words++] = to;
          rates[words++] = rate;
          lengths[i]++;
        }
      }
      return { lengths, entries: toBytes(columns.subarray(0, words)), widened, undecided };
    }),
});
