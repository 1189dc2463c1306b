import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arena, kernels } from '../../../../dist/shared/kernels/paths.js';
import { addMoves, multiplyMoves, packMoves } from '../../../../dist/shared/methods/chain/moves.js';
import { Binning, KeyedPaths } from '../../../../dist/shared/methods/chain/paths.js';
import { chooseFloors } from '../../../../dist/shared/methods/chain/pilot.js';
import { solveChain } from '../../../../dist/shared/methods/chain/solve.js';
import { mergeTallies, tallyPaths } from '../../../../dist/shared/methods/chain/tally.js';
import { quantileBins } from '../../../../dist/shared/methods/coercion/scheme.js';
import { fromBytes, toBytes } from '../../../../dist/shared/numerics/bytes.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';
import { ONE_ASSET, PUT } from './truths.js';

const SEEDED = { seed: 1, numRuns: 200 };

test('the kernel finds the bin that a plain search finds, ties and infinities included', () => {
  const number = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.float({ noNaN: true }));
  const property = fc.property(fc.array(number, { maxLength: 70, size: 'max' }), fc.array(number), (edges, keys) => {
    const floors = Float32Array.from([-Infinity, ...edges]).sort();
    const found = arena.scope(() => {
      const [row, bins] = [arena.store(Float32Array.from(keys)), arena.allocate(4 * keys.length + 16)];
      kernels.findBins(row, arena.store(floors), floors.length, keys.length, bins);
      return [...arena.int32(bins, keys.length)];
    });
    expect(found).toEqual(keys.map((key) => edges.filter((edge) => edge < key).length));
  });
  fc.assert(property, SEEDED);
});

test('packed moves hold any matrix, with long gaps and large counts', () => {
  const size = 40;
  const entry = fc.tuple(fc.nat(size * size - 1), fc.oneof(fc.nat(2000), fc.constantFrom(255, 256, 510)));
  const property = fc.property(fc.array(entry), (entries) => {
    const counts = new Uint32Array(size * size);
    const product = new Float64Array(size);
    const vector = product.map((_, column) => column + 1);
    for (const [place, count] of entries) {
      counts[place] += count;
      product[Math.floor(place / size)] += count * vector[place % size];
    }
    const packed = packMoves(counts.slice());
    const unpacked = new Uint32Array(size * size);
    addMoves(packed, unpacked);
    expect(unpacked.join()).toBe(counts.join());
    expect(multiplyMoves(packed, vector)).toEqual(product);
  });
  fc.assert(property, SEEDED);
});

describe('backward induction', () => {
  // Ten paths in five bins on two dates. One is knocked out on the way, and bin 3 is empty on both dates.
  const matrix = (...rows) => packMoves(Uint32Array.from(rows.flat()));
  const none = [0, 0, 0, 0, 0];
  const solution = solveChain({
    visits: toBytes(Float64Array.of(0, 2, 4, 0, 4, 1, 3, 3, 0, 3)),
    rewards: toBytes(Float64Array.of(0, 0, 8, 0, 28, 0, 0, 12, 0, 24)),
    moves: [
      matrix([0, 2, 4, 0, 4], none, none, none, none),
      matrix(none, [0, 2, 0, 0, 0], [0, 1, 2, 0, 1], none, [1, 0, 1, 0, 2]),
    ],
  });

  test('gives the values worked out by hand', () => {
    expect(solution.continuationToday).toBeCloseTo((2 * 0 + 4 * 4 + 4 * 7) / 10, 12);
    expect([1, 2, 4].map((bin) => solution.continuation[bin])).toEqual([0, 4, 5]);
    expect([1, 2, 4].map((bin) => solution.stops[bin])).toEqual([0, 0, 1]);
  });

  test('treats an empty bin as its neighbour, and a knocked-out path as worthless', () => {
    expect([solution.continuation[3], solution.stops[3]]).toEqual([4, 0]);
    expect([solution.continuation[0], solution.stops[0]]).toEqual([0, 0]);
  });
});

describe('a tally', () => {
  const bins = 10;
  const { problem } = validateStudy({
    model: ONE_ASSET,
    contract: { ...PUT, knockOut: { below: 30 } },
    method: 'ssap',
  }).scenario(0);
  const range = (first, count) => ({ seed: 1, stage: 'training', first, count });
  const tally = (first, count) =>
    arena.scope(() => {
      const paths = new KeyedPaths(problem, 'moneyness * discount');
      const floors = chooseFloors(paths, range(0, 3000), bins, quantileBins.spacing);
      return tallyPaths(new Binning(paths, floors), range(first, count));
    });

  test('finds the paths that placed the bins spread evenly over them, and the knocked-out ones apart', () => {
    const [out, ...visits] = fromBytes(tally(0, 3000).visits, Float64Array).slice(-bins - 1);
    expect(out).toBeGreaterThan(500);
    for (const count of visits) expect(Math.abs(count - (3000 - out) / bins)).toBeLessThanOrEqual(1.5);
  });

  test('is the same however the paths are cut into shards', () => {
    const whole = tally(0, 3000);
    const merged = mergeTallies([tally(0, 7), tally(7, 1200), tally(1207, 1793)], bins + 1);
    expect(merged.visits).toEqual(whole.visits);
    expect(merged.moves).toEqual(whole.moves);
    expect(solveChain(merged).continuationToday).toBeCloseTo(solveChain(whole).continuationToday, 10);
  });
});
