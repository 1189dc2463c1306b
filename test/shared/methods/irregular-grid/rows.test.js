import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as plain from '../../../../dist/bench/grid/programs.js';
import { withKernels } from '../../../../dist/shared/methods/irregular-grid/kernels.js';
import { neighbourhoodVariance } from '../../../../dist/shared/methods/irregular-grid/options.js';
import { openTree } from '../../../../dist/shared/methods/irregular-grid/points.js';
import { neighbourCounts, RowFinder } from '../../../../dist/shared/methods/irregular-grid/rows.js';
import { sobolNormals } from '../../../../dist/shared/methods/irregular-grid/sobol.js';

const highs = await plain.loadHighs();
const total = (values) => values.reduce((a, b) => a + b, 0);
const spaced = (grid, count) => Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * grid.count) / count));

describe('Sobol points', () => {
  it('invert the normal distribution', () => {
    const quantiles = withKernels(({ kernels }) =>
      [1e-9, 0.01, 0.5, 0.975, 0.999].map((p) => kernels.normalQuantile(p)),
    );
    [-5.997807015, -2.326347874, 0, 1.959963985, 3.090232306].forEach((x, i) => expect(quantiles[i]).toBeCloseTo(x, 7));
  });

  it('put one point in each of the 1,024 orthants of ten dimensions', () => {
    const count = 1024;
    const normals = sobolNormals(10, { first: 0, count }, 'any shift');
    const orthantOf = (i) => Array.from({ length: 10 }, (_, axis) => Number(normals[axis * count + i] > 0)).join('');
    expect(new Set(Array.from({ length: count }, (_, i) => orthantOf(i))).size).toBe(count);
  });

  it('are the same in whichever range they are drawn', () => {
    expect(sobolNormals(1, { first: 37, count: 20 }, 'a')).toEqual(
      sobolNormals(1, { first: 0, count: 57 }, 'a').slice(37),
    );
  });
});

describe('the tree', () => {
  it('finds the neighbours that a search of all points does', () => {
    const cases = [fc.integer({ min: 1, max: 10 }), fc.integer({ min: 2, max: 700 }), fc.nat(), fc.nat()];
    const property = fc.property(...cases, (dimensions, count, seed, choice) => {
      const grid = plain.standardGrid(dimensions, count, [seed]);
      const [point, wanted] = [seed % count, 1 + (choice % count)];
      const found = withKernels((tools) => {
        openTree(tools, grid);
        const keys = tools.arena.allocate(8 * (2 * wanted + 16));
        tools.kernels.findNeighbours(point, wanted, keys);
        return [...tools.arena.int32(keys, 2 * wanted)].filter((_, word) => word % 2 === 0);
      });
      const distance = (to) => Math.hypot(...plain.offsetOf(grid, point, to));
      const expected = [point, ...plain.byDistance(grid, point)];
      expect(new Set(found).size).toBe(wanted);
      expect(Math.max(...found.map((to, k) => Math.abs(distance(to) - distance(expected[k]))))).toBeLessThan(1e-5);
      expect(grid.coordinates.filter((_, at) => at % count === grid.origin).every((x) => x === 0)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe("a point's row", () => {
  it.each([
    [2, 150, 40],
    [5, 3000, 40],
    [10, 20_000, 5],
  ])('has the optimum that HiGHS finds, in %i dimensions', (dimensions, count, samples) => {
    const grid = plain.standardGrid(dimensions, count, [1]);
    const statuses = new Set();
    withKernels((tools) => {
      const finder = new RowFinder(tools, grid, 0);
      for (const point of [grid.origin, ...spaced(grid, samples)]) {
        const nearest = plain.byDistance(grid, point);
        for (const neighbours of neighbourCounts(dimensions)) {
          const program = plain.generatorProgram(grid, point, nearest.slice(0, neighbours));
          const { cost } = plain.solveWithHighs(highs, program);
          const status = finder.solve(point, neighbours);
          statuses.add(status);
          expect(status).toBe(cost === undefined ? 'infeasible' : 'optimal');
          if (cost === undefined) continue;
          const ours = total(finder.rates().map(({ to, rate }) => rate * program.costs[nearest.indexOf(to)]));
          expect((ours * program.unit) / cost).toBeCloseTo(1, 5);
          break;
        }
      }
    });
    expect(statuses).toEqual(new Set(['optimal', 'infeasible']));
  });

  it.each([1, 2, 4])('is locally consistent in both forms on a Sobol grid, in %i dimensions', (dimensions) => {
    const grid = plain.standardGrid(dimensions, 2000);
    const { rightSide } = plain.generatorProgram(grid, 0, [1, 2]);
    for (const timeStep of [0, neighbourhoodVariance(dimensions, grid.count)]) {
      withKernels((tools) => {
        const finder = new RowFinder(tools, grid, timeStep);
        const solved = spaced(grid, 100).filter((point) => {
          if (finder.solve(point, neighbourCounts(dimensions)[1]) !== 'optimal') return false;
          const rates = finder.rates();
          const terms = rates.map(({ to, rate }) =>
            plain.momentsOf(plain.offsetOf(grid, point, to)).map((x) => x * rate),
          );
          rightSide.forEach((moment, row) => expect(total(terms.map((term) => term[row]))).toBeCloseTo(moment, 6));
          expect(total(rates.map(({ rate }) => rate * timeStep))).toBeLessThan(1 + 1e-8);
          return true;
        });
        expect(solved.length).toBeGreaterThan(75);
      });
    }
  });
});
