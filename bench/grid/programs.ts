// The grid's linear programs written out plainly, and the `highs` package to solve them: a yardstick and an oracle.
import { createRequire } from 'node:module';
import type { Highs } from 'highs';
import { pointsShard, type Grid } from '../../shared/methods/irregular-grid/points.js';
import type { LinearProgram } from '../../shared/methods/irregular-grid/simplex.js';
import { fromBytes } from '../../shared/numerics/bytes.js';
import { square, sum, tabulate } from '../../shared/numerics/elementary.js';
import type { ShardContext } from '../../shared/shards/shard.js';

/** Sobol's points, or with a seed random ones. */
export function standardGrid(dimensions: number, count: number, seed: number[] = []): Grid {
  const { coordinates, origin } = pointsShard.run({ dimensions, count, seed }, {} as ShardContext);
  return { dimensions, count, coordinates: fromBytes(coordinates, Float32Array), origin };
}

export function offsetOf({ dimensions, count, coordinates }: Grid, from: number, to: number): number[] {
  return tabulate(dimensions, (axis) => coordinates[axis * count + to] - coordinates[axis * count + from]);
}

/** The other points by distance, from a search of all of them. */
export function byDistance({ dimensions, count, coordinates }: Grid, point: number): number[] {
  const squares = new Float64Array(count);
  for (let start = 0; start < dimensions * count; start += count) {
    for (let i = 0; i < count; i++) squares[i] += square(coordinates[start + i] - coordinates[start + point]);
  }
  return tabulate(count, (i) => i)
    .filter((i) => i !== point)
    .sort((a, b) => squares[a] - squares[b]);
}

/** An offset's coordinates, then their products. */
export function momentsOf(offset: readonly number[]): number[] {
  return [...offset, ...offset.flatMap((x, i) => offset.slice(0, i + 1).map((y) => x * y))];
}

/** Equation 3.6 of the paper over a point's neighbours, with costs k³. Its unknowns are rates times `unit`. */
export function generatorProgram(grid: Grid, point: number, neighbours: number[]): LinearProgram & { unit: number } {
  const offsets = neighbours.map((to) => offsetOf(grid, point, to));
  const unit = sum(offsets[offsets.length >> 1].map(square)) / grid.dimensions;
  const columns = offsets.map((offset) => momentsOf(offset.map((x) => x / Math.sqrt(unit))));
  const identity = offsets[0].flatMap((_, i) => tabulate(i + 1, (j) => Number(i === j)));
  return {
    unit,
    matrix: columns[0].map((_, row) => columns.map((column) => column[row])),
    rightSide: [...offsets[0].map(() => 0), ...identity],
    costs: neighbours.map((_, k) => (k + 1) ** 3),
  };
}

/** Runs `work` and gives its result and its processor seconds, which other programs disturb less than the clock's. */
export function processorTimed<T>(work: () => T): [T, number] {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

export function loadHighs(): Promise<Highs> {
  return createRequire(import.meta.url)('highs')();
}

/** The least cost, if there is one, and the seconds of HiGHS's own run, without handing the program over. */
export function solveWithHighs(
  highs: Highs,
  { matrix, rightSide, costs }: LinearProgram,
): { cost?: number; seconds: number } {
  const [numRows, numCols] = [matrix.length, costs.length];
  // HiGHS gives up on some of these programs unless their costs are brought to a moderate size.
  const costUnit = Math.max(1, Math.max(...costs) / 1e4);
  const model = highs.createModel({
    numRows,
    numCols,
    colCost: costs.map((cost) => cost / costUnit),
    colLower: costs.map(() => 0),
    colUpper: costs.map(() => highs.infinity),
    rowLower: rightSide,
    rowUpper: rightSide,
    matrix: {
      format: 'csr',
      numRows,
      numCols,
      starts: tabulate(numRows + 1, (row) => row * numCols),
      indices: matrix.flatMap((row) => row.map((_, column) => column)),
      values: matrix.flat(),
    },
  });
  try {
    // Presolving finds nothing in a dense program and only slows it.
    model.options.set({ output_flag: false, presolve: 'off' });
    const [, seconds] = processorTimed(() => model.run());
    const optimal = model.getModelStatus() === highs.constants.modelStatus.optimal;
    return { cost: optimal ? model.getObjectiveValue() * costUnit : undefined, seconds };
  } finally {
    model.dispose();
  }
}
