// The backward pass over the grid (steps 2 to 4).
import { fromBytes } from '../../numerics/bytes.js';
import { sum, tabulate } from '../../numerics/elementary.js';
import { defineShard } from '../../shards/shard.js';
import { COLUMNS } from './points.js';
import { gridSteps, isLogarithmic } from './transition.js';
import { continuation, fitValue, type DateValue } from './value.js';

const asIs = (bytes: Uint8Array): Uint8Array => bytes;

/** The living grid points of one date. Their values are in that date's money. */
interface Valued {
  readonly coordinates: Float64Array;
  readonly values: Float64Array;
  /** Today's value of all the points together. */
  readonly total: number;
}

/** Values one date's points, given range by range: the larger of the reward and the continuation. */
function valuePoints(ranges: readonly Float32Array[][], next?: DateValue): Valued {
  const paths = sum(ranges.map(([column]) => column.length));
  const [coordinates, values] = [new Float64Array(paths), new Float64Array(paths)];
  let alive = 0;
  let total = 0;
  for (const [coordinate, weight, reward, ...moments] of ranges) {
    for (let path = 0; path < weight.length; path++) {
      if (weight[path] === 0) continue;
      const value = Math.max(reward[path], next ? continuation(next, moments, path) : 0);
      total += value;
      coordinates[alive] = coordinate[path];
      values[alive++] = value / weight[path];
    }
  }
  return { coordinates: coordinates.subarray(0, alive), values: values.subarray(0, alive), total };
}

export const fitShard = defineShard('stochasticGrid', 'fit', {
  run({ ranges, basis, subPaths }, { problem, input }) {
    const dates = gridSteps(problem.timeline).length;
    const grid = tabulate(ranges, (range) => input(`points-${range}`, asIs));
    const columnsAt = (date: number): Float32Array[][] =>
      grid.map((bytes) => {
        const size = bytes.length / dates / COLUMNS.length;
        const start = (column: number): number => (date * COLUMNS.length + column) * size;
        return COLUMNS.map((_, column) => fromBytes(bytes.subarray(start(column), start(column + 1)), Float32Array));
      });

    const values: DateValue[] = [];
    let total = 0;
    for (let date = dates - 1; date > 0; date--) {
      const points = valuePoints(columnsAt(date), values[0]);
      values.unshift(fitValue(points.coordinates, points.values, basis, isLogarithmic(problem)));
      total = points.total;
    }

    const today = columnsAt(0);
    // Every path stands at the same point today, so the first speaks for all.
    const [, , rewards, ...moments] = today[0];
    const rewardToday = problem.timeline.canExercise[0] ? rewards[0] : 0;
    const paths = sum(today.map(([column]) => column.length));
    const continuationToday = subPaths === 0 ? continuation(values[0], moments, 0) : total / paths;
    return { values, subPaths, direct: Math.max(rewardToday, continuationToday) };
  },
});
