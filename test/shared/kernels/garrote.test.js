import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import seedrandom from 'seedrandom';
import { expect, it } from 'vitest';
import { arena, kernels } from '../../../dist/shared/kernels/paths.js';

const PATHS = 400;

/** Columns of very different sizes, and a noisy target that is `slope` times each, on that column's own scale. */
function sample(seed, terms, slope) {
  const random = seedrandom(String(seed));
  const scales = Array.from({ length: terms }, () => 10 ** (6 * random() - 3));
  const rows = Array.from({ length: PATHS }, () => scales.map((scale) => scale * (random() - 0.5)));
  const target = rows.map((row) => row.reduce((total, x, i) => total + (slope * x) / scales[i], random() - 0.5));
  return { scales, rows, target };
}

function garrote({ rows, target }, significance) {
  const all = new Matrix(rows).addColumn(target);
  const sums = all.transpose().mmul(all).to2DArray();
  const size = rows[0].length;
  return arena.scope(() => {
    const triangle = arena.store(new Float64Array(sums.flatMap((row, i) => row.slice(0, i + 1))));
    const [penalties, found] = [arena.store(new Float64Array(size)), arena.store(new Float64Array(size))];
    const residual = kernels.garrote(triangle, penalties, size, size, PATHS, significance, false, found);
    return { residual, coefficients: [...arena.float64(found, size)] };
  });
}

it('is plain least squares where no significance is asked (ml-matrix)', () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 20 }), (seed, terms) => {
    const drawn = sample(seed, terms, 1);
    const exact = solve(drawn.rows, Matrix.columnVector(drawn.target)).to1DArray();
    const { coefficients, residual } = garrote(drawn, 0);
    coefficients.forEach((found, i) => expect(found * drawn.scales[i]).toBeCloseTo(exact[i] * drawn.scales[i], 4));
    // The variance of the uniform noise.
    expect(residual).toBeCloseTo(1 / 12, 1);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

it('drops terms that only fit noise', () => {
  expect(garrote(sample(1, 8, 0), 20).coefficients).toEqual(Array(8).fill(0));
});

it('writes nothing from sums that are not finite', () => {
  const drawn = sample(1, 3, 1);
  drawn.target[0] = Infinity;
  expect(garrote(drawn, 0)).toEqual({ residual: NaN, coefficients: [0, 0, 0] });
});
