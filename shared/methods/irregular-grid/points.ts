// Grids have unit variance, whatever the study: its variance and expansion only scale the generator.
import seedrandom from 'seedrandom';
import { fromBytes, toBytes } from '../../numerics/bytes.js';
import { pow } from '../../numerics/elementary.js';
import { proto, type Complete } from '../../shards/messages.js';
import { defineShard, inputOf, type Input, type ShardContext } from '../../shards/shard.js';
import { withKernels, type GridKernels } from './kernels.js';
import { sobolNormals } from './sobol.js';

/** The relative distance between neighbouring float32 numbers, rounded up. */
const FLOAT32_STEP = 1.2e-7;

/** The room that the kernels' k-d tree takes: so many bytes for each group of points, and more for each dimension. */
const TREE_ROOM = { points: 16, bytes: 384, bytesPerDimension: 64 };

/** Nanoseconds of a search, and its growth with each dimension. They size shards and default counts. */
const SEARCH_COST = { base: 150, growth: 1.6 };

export type GridMessage = Complete<proto.GridPoints>;

/** Points of a standard normal density, in the order of their k-d tree, which keeps neighbours close in memory. */
export interface Grid {
  readonly dimensions: number;
  readonly count: number;
  /** Coordinate k of point i is at k × count + i. */
  readonly coordinates: Float32Array;
  /** The index of the point at 0. */
  readonly origin: number;
}

function decodeGrid(bytes: Uint8Array): Grid {
  const { dimensions, origin, coordinates: encoded } = proto.GridPoints.decode(bytes);
  const coordinates = fromBytes(encoded, Float32Array);
  return { dimensions, count: coordinates.length / dimensions, coordinates, origin };
}

export function gridOf(context: ShardContext): Grid {
  return context.input('grid', decodeGrid);
}

export function gridInput(points: GridMessage): Input {
  return inputOf(proto.GridPoints.encode(points).finish());
}

/** Each point's squared distance from the origin. */
export function squaredRadii({ count, coordinates }: Grid): Float64Array {
  const squares = new Float64Array(count);
  coordinates.forEach((x, at) => (squares[at % count] += x * x));
  return squares;
}

/** Parts ascending points that float32 made equal, as happens to random ones on a line. */
function separate(line: Float32Array): void {
  for (let i = 1; i < line.length; i++) line[i] = Math.max(line[i], line[i - 1] + FLOAT32_STEP * Math.abs(line[i - 1]));
}

/** Puts points into their tree's order, with point `origin` moved to 0. */
export function arranged({ dimensions, count, coordinates, origin }: Grid): GridMessage {
  const placed = coordinates.map((x, at) => (at % count === origin ? 0 : x));
  const order = withKernels(({ kernels, arena }) => {
    const keys = arena.allocate(8 * count);
    kernels.arrange(arena.store(placed), count, dimensions, keys);
    return arena.int32(keys, 2 * count).filter((_, word) => word % 2 === 0);
  });
  const sorted = placed.map((_, at) => {
    const point = at % count;
    const axisStart = at - point;
    return placed[axisStart + order[point]];
  });
  if (dimensions === 1) separate(sorted);
  return { dimensions, coordinates: toBytes(sorted), origin: order.indexOf(origin) };
}

/** Readies the kernels' searches for neighbours. */
export function openTree({ kernels, arena }: GridKernels, { dimensions, count, coordinates }: Grid): void {
  const groups = Math.ceil(count / TREE_ROOM.points);
  const room = arena.allocate(groups * (TREE_ROOM.bytes + TREE_ROOM.bytesPerDimension * dimensions));
  kernels.openTree(arena.store(coordinates), count, dimensions, room);
}

/** Nanoseconds to find the grid point nearest to a place, roughly. */
export function searchCost(dimensions: number): number {
  return SEARCH_COST.base * pow(SEARCH_COST.growth, dimensions);
}

function randomNormals(length: number, seed: number): Float32Array {
  const random = seedrandom(`${seed}/grid\0`);
  const uniform = (): number => ((random.int32() >>> 0) + 0.5) / 0x1_0000_0000;
  return withKernels(({ kernels }) => new Float32Array(length).map(() => kernels.normalQuantile(uniform())));
}

export const pointsShard = defineShard('irregularGrid', 'points', {
  reusable: true,
  run({ dimensions, count, seed }) {
    const coordinates =
      seed.length > 0 ? randomNormals(dimensions * count, seed[0]) : sobolNormals(dimensions, { first: 1, count });
    return arranged({ dimensions, count, coordinates, origin: 0 });
  },
});
