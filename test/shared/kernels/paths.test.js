import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Block } from '../../../dist/shared/formulas/block.js';
import { arena, kernels } from '../../../dist/shared/kernels/paths.js';
import { RandomSource } from '../../../dist/shared/paths/random.js';
import { RefiningSource } from '../../../dist/shared/paths/refining.js';
import { black, normalCdf, normalDensity } from '../../support/truths.js';

const SEEDED = { seed: 1, numRuns: 50 };
const prices = fc.float({ min: 1, max: 1000, noNaN: true });

/** A block whose rows hold the given columns. */
function blockOf(...columns) {
  const block = new Block(512);
  block.count = columns[0].length;
  const rows = block.states(columns.length);
  rows.forEach((row, i) => block.read(row).set(columns[i]));
  return { block, rows };
}

const table = (assets) =>
  fc
    .integer({ min: 1, max: 70 })
    .chain((paths) => fc.array(fc.array(prices, { minLength: paths, maxLength: paths }), assets));

describe('random numbers', () => {
  /** xoshiro128++ as its authors give it. */
  function xoshiro(s) {
    const rotate = (x, bits) => (x << bits) | (x >>> (32 - bits));
    const result = (rotate((s[0] + s[3]) | 0, 7) + s[0]) | 0;
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 11);
    return result;
  }

  it('are scalar xoshiro128++ and Box-Muller on every path', () => {
    const block = new Block(512);
    block.count = 101;
    const [state] = block.states(4);
    const [first, second] = block.scratches(2);
    kernels.seed(state.address, block.stride, block.count, 7, 1, 2, 3, 4);
    const states = Array.from({ length: block.count }, (_, path) =>
      [0, 1, 2, 3].map((word) => arena.int32(state.address + word * block.stride, block.count)[path]),
    );
    for (let draw = 0; draw < 20; draw++) {
      kernels.bitPairs(state.address, block.stride, block.count, first.address, second.address);
      kernels.toNormals(first.address, second.address, block.count);
      states.forEach((own, path) => {
        const [a, b] = [xoshiro(own), xoshiro(own)];
        const radius = Math.sqrt(-2 * Math.log(Math.fround((a >>> 1) | 1) / 2 ** 31)) * (b & 1 ? -1 : 1);
        expect(block.read(first)[path]).toBeCloseTo(radius * Math.cos((b * Math.PI) / 2 ** 32), 5);
        expect(block.read(second)[path]).toBeCloseTo(radius * Math.sin((b * Math.PI) / 2 ** 32), 5);
      });
    }
  });

  it('have mean 0 and variance 1 to a millionth, by quadrature over the bits', () => {
    const block = new Block(512);
    block.count = 512;
    const [first, second] = block.scratches(2);
    const transform = (radiusBits, angleBits) => {
      arena.int32(first.address, 512).set(Array.from({ length: 512 }, (_, i) => radiusBits(i)));
      arena.int32(second.address, 512).set(Array.from({ length: 512 }, (_, i) => angleBits(i)));
      kernels.toNormals(first.address, second.address, 512);
      return [Array.from(block.read(first)), Array.from(block.read(second))];
    };
    const mean = (values) => values.reduce((a, b) => a + b) / values.length;
    // At radius 1, around the whole circle.
    for (const values of transform(
      () => Math.exp(-0.5) * 2 ** 32,
      (i) => ((i >> 1) + 0.5) * 2 ** 24 + (i & 1),
    )) {
      expect(Math.abs(mean(values))).toBeLessThan(1e-7);
      expect(Math.abs(mean(values.map((x) => x * x)) - 0.5)).toBeLessThan(5e-7);
    }
    // At angle 0, the squared radius has no bias against −2 ln u.
    const bits = (i) => Math.floor((i + 0.5) * 2 ** 23 + 12345);
    const [radii] = transform(bits, () => 0);
    expect(Math.abs(mean(radii.map((r, i) => r * r + 2 * Math.log(bits(i) / 2 ** 32))))).toBeLessThan(1e-6);
  });

  it('have normal moments and tails, and no correlation between draws or neighbouring paths', () => {
    const block = new Block(512);
    const random = new RandomSource(block);
    const rows = block.scratches(5);
    const sums = { first: 0, second: 0, fourth: 0, tail: 0, draws: 0, paths: 0 };
    const batches = 8000;
    for (let batch = 0; batch < batches; batch++) {
      block.restart(512);
      random.seed({ seed: 0, stage: 'test' }, 512 * batch);
      random.normals(rows);
      const values = rows.map((row) => block.read(row));
      for (let i = 0; i < 5; i++) {
        for (let path = 0; path < 512; path++) {
          const z = values[i][path];
          sums.first += z;
          sums.second += z * z - 1;
          sums.fourth += z ** 4 - 3;
          sums.tail += Number(Math.abs(z) > 4);
          sums.draws += z * values[(i + 1) % 5][path];
          sums.paths += z * values[i][(path + 1) % 512];
        }
      }
    }
    const count = batches * 512 * 5;
    const tail = 2 * normalCdf(-4);
    sums.tail -= count * tail;
    const variances = { first: 1, second: 2, fourth: 96, tail, draws: 1, paths: 1 };
    for (const [name, total] of Object.entries(sums))
      expect(Math.abs(total), name).toBeLessThan(4 * Math.sqrt(count * variances[name]));
  });

  it.each([1, 2, 4, 7])("are independent on %d substeps, and add up to the whole steps' own", (substeps) => {
    const [stream, size, steps, batches] = [{ seed: 3, stage: 'twins' }, 3, 2, 100];
    const [whole, fine] = [new Block(512), new Block(512)];
    const [plain, refining] = [new RandomSource(whole), new RefiningSource(fine, substeps)];
    const drawerOf = (source, block, rows = block.scratches(size)) => {
      return () => {
        source.normals(rows);
        return rows.map((row) => Array.from(block.read(row)));
      };
    };
    const [drawWhole, drawFine] = [drawerOf(plain, whole), drawerOf(refining, fine)];
    const draws = Array.from({ length: steps * substeps * size }, () => []);
    let worst = 0;
    for (let batch = 0; batch < batches; batch++) {
      [whole, fine].forEach((block) => block.restart(512));
      [plain, refining].forEach((source) => source.seed(stream, 512 * batch));
      for (let step = 0; step < steps; step++) {
        const parts = Array.from({ length: substeps }, drawFine);
        parts.flat().forEach((values, i) => draws[step * substeps * size + i].push(...values));
        drawWhole().forEach((values, row) =>
          values.forEach((z, path) => {
            const total = parts.reduce((sum, part) => sum + part[row][path], 0);
            worst = Math.max(worst, Math.abs(total / Math.sqrt(substeps) - z));
          }),
        );
      }
    }
    expect(worst).toBeLessThan(1e-5);
    const paths = 512 * batches;
    draws.forEach((own, i) =>
      draws.slice(i).forEach((other, apart) => {
        const covariance = own.reduce((sum, z, path) => sum + z * other[path], 0) / paths;
        expect(Math.abs(covariance - Number(apart === 0))).toBeLessThan(4 * Math.sqrt(2 / paths));
      }),
    );
  });

  it('depend on the address alone, not on the block that a path is in', () => {
    const draw = (stream, first, count) => {
      const block = new Block(512);
      const [random, row] = [new RandomSource(block), block.scratch()];
      block.restart(count);
      random.seed(stream, first);
      random.normals([row]);
      return Array.from(block.read(row));
    };
    const stream = { seed: 1, stage: 'primal' };
    const whole = draw(stream, 16_301, 200);
    expect([...draw(stream, 16_301, 83), ...draw(stream, 16_384, 117)]).toEqual(whole);
    expect(draw({ ...stream, seed: 11 }, 16_301, 200)).not.toContain(whole[0]);
    expect(draw({ ...stream, stage: 'dual' }, 16_301, 200)).not.toContain(whole[0]);
  });
});

describe('against plain scalar versions', () => {
  it('steps lognormal prices', () => {
    const shock = fc.float({ min: -6, max: 6, noNaN: true });
    const paths = fc.array(fc.tuple(prices, shock), { minLength: 1, maxLength: 70 });
    const property = fc.property(paths, fc.float({ min: 0, max: 2, noNaN: true }), (pairs, deviation) => {
      const { block, rows } = blockOf(
        pairs.map(([price]) => price),
        pairs.map(([, z]) => z),
        [],
      );
      kernels.lognormalStep(rows[0].address, rows[2].address, rows[1].address, block.count, 0.03125, deviation);
      pairs.forEach(([price, z], path) => {
        const forward = 1.03125 * price;
        const next = forward * Math.exp(deviation * z - deviation ** 2 / 2);
        expect(Math.abs(block.read(rows[0])[path] / next - 1)).toBeLessThan(3e-6);
        expect(Math.abs(block.read(rows[2])[path] - (next - forward))).toBeLessThan(3e-6 * (next + forward));
      });
    });
    fc.assert(property, SEEDED);
  });

  it('multiplies by a triangular matrix and by its transpose', () => {
    const property = fc.property(table({ minLength: 1, maxLength: 9 }), fc.boolean(), (columns, transposed) => {
      const size = columns.length;
      const entry = (i, j) => (j <= i ? 1 + ((3 * i + j) % 5) : 0);
      const matrix = arena.store(
        Float32Array.from({ length: size * size }, (_, n) => entry(Math.floor(n / size), n % size)),
      );
      const { block, rows } = blockOf(...columns);
      kernels.triangularProduct(rows[0].address, block.stride, block.count, matrix, size, transposed);
      rows.forEach((row, i) =>
        block.read(row).forEach((value, path) => {
          const exact = columns.reduce(
            (total, column, j) => total + column[path] * (transposed ? entry(j, i) : entry(i, j)),
            0,
          );
          expect(value / exact).toBeCloseTo(1, 5);
        }),
      );
    });
    fc.assert(property, SEEDED);
  });

  it('finds extremes and ranks', () => {
    const property = fc.property(table({ minLength: 3, maxLength: 20 }), fc.constantFrom(1, -1), (columns, sign) => {
      const { block, rows } = blockOf(...columns);
      const [winner, values, places] = [block.scratch(), block.scratches(3), block.scratches(2)];
      kernels.extreme(rows[0].address, block.stride, rows.length, sign, block.count, winner.address);
      kernels.rank(rows[0].address, block.stride, rows.length, sign, block.count, values[0].address, places[0].address);
      for (let path = 0; path < block.count; path++) {
        const sorted = columns.map((column) => column[path]).sort((a, b) => sign * (b - a));
        expect(block.read(winner)[path]).toBe(sorted[0]);
        values.forEach((row, k) => expect(block.read(row)[path] / sorted[k]).toBeCloseTo(1, 3));
        places.forEach((row, k) => expect(columns[block.read(row)[path]][path] / sorted[k]).toBeCloseTo(1, 3));
      }
    });
    fc.assert(property, SEEDED);
  });

  it('weighs rivals and sums over them', () => {
    const property = fc.property(table({ minLength: 1, maxLength: 9 }), (columns) => {
      const size = columns.length;
      const { block, rows } = blockOf(
        ...columns,
        columns[0].map(() => 1000),
        columns[0].map(() => 0.002),
      );
      const [weights, sums] = [block.scratches(size + 1), block.scratches(5)];
      const [first, leads, slopes] = [rows[0], rows[size], rows[size + 1]].map((row) => row.address);
      kernels.weighRivals(first, block.stride, size, leads, slopes, block.count, weights[0].address);
      kernels.rivalSums(weights[0].address, first, first, block.stride, size, block.count, sums[0].address);
      const terms = [
        (w) => w,
        (w, x) => w * x,
        (w, x) => w * x,
        (w, x) => w * x ** 2,
        (w, x) => w * x ** 3,
        (w) => w * w,
      ];
      [weights[size], ...sums].forEach((row, i) =>
        block.read(row).forEach((value, path) => {
          const term = (x) => terms[i](Math.max(0.002 * x - 1, 0) ** 4, x);
          const exact = columns.reduce((total, column) => total + term(column[path]), 0);
          expect(value / term(1000)).toBeCloseTo(exact / term(1000), 4);
        }),
      );
    });
    fc.assert(property, SEEDED);
  });

  it('slides a window', () => {
    const property = fc.property(
      table({ minLength: 1, maxLength: 30 }),
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom(1, -1),
      (series, length, sign) => {
        const { block, rows } = blockOf(...series);
        const [state] = block.states(length + 2, Array(length + 2).fill(-Infinity));
        block.restart(block.count);
        rows.forEach((row, date) => {
          kernels.slide(state.address, block.stride, length, date % length, row.address, sign, block.count);
          const window = series.slice(Math.max(0, date + 1 - length), date + 1);
          const exact = series[0].map((_, path) => sign * Math.max(...window.map((values) => sign * values[path])));
          expect(Array.from(block.read(state))).toEqual(exact);
        });
      },
    );
    fc.assert(property, SEEDED);
  });

  it('drops exactly the flagged paths', () => {
    const property = fc.property(fc.array(fc.boolean(), { minLength: 1, maxLength: 100 }), (flags) => {
      const { block, rows } = blockOf(
        flags.map(Number),
        flags.map((_, path) => path),
      );
      const list = block.scratch().address;
      block.drop(list, kernels.listFlagged(rows[0].address, block.count, list));
      expect(Array.from(block.read(rows[1])).sort((a, b) => a - b)).toEqual(
        flags.flatMap((flag, path) => (flag ? [] : [path])),
      );
    });
    fc.assert(property, SEEDED);
  });
});

describe("Black's formula", () => {
  it('gives the closed form and its slopes', () => {
    const deviations = fc.double({ min: 0.01, max: 2, noNaN: true });
    const property = fc.property(
      prices,
      prices,
      deviations,
      fc.constantFrom(1, -1),
      (forward, strike, deviation, sign) =>
        arena.scope(() => {
          const { block, rows } = blockOf([forward], [strike], [deviation ** 2], [0], [0], [0]);
          const [forwards, strikes, variances, outputs] = rows.map(({ address }) => address);
          kernels.black(forwards, strikes, variances, sign, outputs, block.stride, 1);
          const [value, delta, vega] = rows.slice(3).map((row) => block.read(row)[0]);
          const d1 = Math.log(forward / strike) / deviation + deviation / 2;
          const size = Math.max(forward, strike);
          expect(value / size).toBeCloseTo(black(sign, forward, strike, deviation) / size, 5);
          expect(delta).toBeCloseTo(sign * normalCdf(sign * d1), 4);
          expect(vega / forward).toBeCloseTo(normalDensity(d1), 4);
        }),
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
