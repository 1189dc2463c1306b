// Lloyd's algorithm (1982) on quasi-random samples: each round moves every point to the centroid of its cell.
import { fromBytes, toBytes } from '../../numerics/bytes.js';
import { square } from '../../numerics/elementary.js';
import { defineShard, inputOf, type Input } from '../../shards/shard.js';
import type { PricingContext } from '../method.js';
import { batchesOf } from './batches.js';
import { withKernels } from './kernels.js';
import { arranged, gridInput, gridOf, openTree, searchCost } from './points.js';
import { sobolNormals } from './sobol.js';

/** Enough to even out neighbours. Many more would only move the points outward, which `variance` does for nothing. */
const ROUNDS = 6;
/** More samples place each centroid better, and each costs a search. */
const SAMPLES_PER_POINT = 12;
/** Samples held at once. */
const CHUNK = 1 << 16;

function* samplesOf(
  dimensions: number,
  { round, first, count }: { round: number; first: number; count: number },
): Generator<{ done: number; size: number; samples: Float32Array }> {
  for (let done = 0; done < count; done += CHUNK) {
    const size = Math.min(CHUNK, count - done);
    yield { done, size, samples: sobolNormals(dimensions, { first: first + done, count: size }, `lloyd/${round}`) };
  }
}

export const cellsShard = defineShard('irregularGrid', 'cells', {
  reusable: true,
  run: (range, context) =>
    withKernels(({ kernels, arena }) => {
      const grid = gridOf(context);
      openTree({ kernels, arena }, grid);
      const nearest = new Int32Array(range.count);
      for (const { done, size, samples } of samplesOf(grid.dimensions, range)) {
        arena.scope(() => {
          const places = arena.store(samples);
          for (let i = 0; i < size; i++) nearest[done + i] = kernels.findNearest(places + 4 * i, 4 * size);
        });
      }
      return { nearest: toBytes(nearest) };
    }),
});

const decodeCells = (bytes: Uint8Array): Int32Array => fromBytes(bytes, Int32Array);

export const centroidsShard = defineShard('irregularGrid', 'centroids', {
  reusable: true,
  run(range, context) {
    const grid = gridOf(context);
    const { dimensions, count } = grid;
    const nearest = context.input('cells', decodeCells);
    // A point counts as a sample of its own cell, so that an empty cell keeps it.
    const sums = Float64Array.from(grid.coordinates);
    const members = new Int32Array(count).fill(1);
    for (const { done, size, samples } of samplesOf(dimensions, range)) {
      for (let i = 0; i < size; i++) {
        const cell = nearest[done + i];
        members[cell]++;
        for (let axis = 0; axis < dimensions; axis++) sums[axis * count + cell] += samples[axis * size + i];
      }
    }
    const centroids = sums.map((total, at) => total / members[at % count]);
    // Centroids have less variance than their samples.
    const deviation = Math.sqrt(centroids.reduce((total, x) => total + square(x), 0) / centroids.length);
    return arranged({ ...grid, coordinates: new Float32Array(centroids.map((x) => x / deviation)) });
  },
});

/** Lowers a grid's distortion: the mean squared distance from a normal sample to its nearest point. */
export async function relax(context: PricingContext, start: Input, dimensions: number, points: number): Promise<Input> {
  const count = SAMPLES_PER_POINT * points;
  let grid = start;
  for (let round = 0; round < ROUNDS; round++) {
    const requests = batchesOf(count, searchCost(dimensions)).map((range) => ({ round, ...range }));
    const found = await context.run(cellsShard, requests, { grid });
    const cells = inputOf(Buffer.concat(found.map(({ nearest }) => nearest)));
    const [moved] = await context.run(centroidsShard, [{ round, first: 0, count }], { grid, cells });
    grid = gridInput(moved);
  }
  return grid;
}
