import { LRUCache } from 'lru-cache';
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { createHash } from 'node:crypto';
import { refuse } from '../errors.js';
import type { Row } from '../formulas/block.js';
import type { Term } from '../formulas/link.js';
import type { Program } from '../formulas/program.js';
import { arena, kernels } from '../kernels/paths.js';
import { sum, tabulate } from '../numerics/elementary.js';

/** The correlation of the assets' shocks. It may be singular. */
export interface Correlation {
  /** The coefficient that all pairs share, if they do. */
  readonly flat?: number;
  /** Assets count from 0. */
  between(i: number, j: number): number;
  /** A lower-triangular L, row by row, with L Lᵀ the correlation matrix. */
  factor(): Float64Array;
  /** Adds to `program` the mixing, in place, of adjacent rows of independent normals. */
  mix(program: Program, shocks: readonly Row[]): void;
  /** Adds to `program` the variance of Σ weights[i] × shock i. */
  varianceOf(program: Program, weights: readonly Term[]): Term;
  /** The same for that sum's covariance with each shock, and for its weights on the normals that `mix` is given. */
  covariancesWith(program: Program, weights: readonly Term[]): readonly Term[];
  onIndependent(program: Program, weights: readonly Term[]): readonly Term[];
}

/** One coefficient that stands for all pairs: that of the first asset with the rest, which takes no square of the assets. */
export function typicalCorrelation({ flat, between }: Correlation, assets: number): number {
  return flat ?? sum(tabulate(assets - 1, (i) => between(0, i + 1))) / (assets - 1);
}

/** How far a matrix may stray from symmetric, unit-diagonal and semi-definite, as rounding makes it. */
const ROUNDING = 1e-8;

/** Factors by their matrix's hash, so that a sweep factors each matrix once. */
const factors = new LRUCache<string, Float64Array>({
  maxSize: 1 << 25,
  sizeCalculation: (factor) => factor.byteLength,
});

/** Cholesky's factor, of the matrix with the least extra diagonal that a singular one needs. */
function factorOf(entries: readonly (readonly number[])[]): Float64Array {
  const key = createHash('sha256');
  for (const row of entries) key.update(Float64Array.from(row));
  const hash = key.digest('hex');
  const known = factors.get(hash);
  if (known) return known;
  const shrunk = (extra: number): Matrix =>
    new Matrix(entries.map((row, i) => row.map((x, j) => (i === j ? 1 : (x + entries[j][i]) / 2 / (1 + extra)))));
  for (const extra of [1e-14, 1e-11, ROUNDING]) {
    const cholesky = new CholeskyDecomposition(shrunk(extra));
    if (!cholesky.isPositiveDefinite()) continue;
    const factor = Float64Array.from(cholesky.lowerTriangularMatrix.to1DArray());
    factors.set(hash, factor);
    return factor;
  }
  const { realEigenvalues } = new EigenvalueDecomposition(shrunk(0), { assumeSymmetric: true });
  return refuseIndefinite(Math.min(...realEigenvalues), 'weaken the correlations that contradict each other');
}

function refuseIndefinite(eigenvalue: number, mend: string): never {
  const smallest = Number(eigenvalue.toPrecision(3));
  refuse('model.correlation', `is not positive semi-definite: its smallest eigenvalue is ${smallest}; ${mend}`);
}

/** One coefficient for all pairs, which takes O(d) work a step. */
export function flatCorrelation(assets: number, flat: number): Correlation {
  const common = 1 + (assets - 1) * flat;
  if (common < -ROUNDING) refuseIndefinite(common, `${assets} assets need at least ${-1 / (assets - 1)}`);
  const between = (i: number, j: number): number => (i === j ? 1 : flat);
  const independent = assets === 1 || flat === 0;
  // The symmetric square root of the matrix is own × I + shared × 11ᵀ.
  const own = Math.sqrt(1 - flat);
  const shared = (Math.sqrt(Math.max(common, 0)) - own) / assets;
  return {
    flat,
    between,
    factor: () => factorOf(tabulate(assets, (i) => tabulate(assets, (j) => between(i, j)))),
    mix(program, shocks) {
      if (!independent) program.with({ shocks, own, shared }).setAll(shocks, 'own * shocks + shared * sum(shocks)');
    },
    varianceOf(program, weights) {
      const formula = independent ? 'sum(weights^2)' : 'max((1 - flat) * sum(weights^2) + flat * sum(weights)^2, 0)';
      return program.with({ weights, flat }).value(formula);
    },
    covariancesWith: (program, weights) =>
      independent ? weights : program.with({ weights, flat }).list('(1 - flat) * weights + flat * sum(weights)'),
    onIndependent: (program, weights) =>
      independent ? weights : program.with({ weights, own, shared }).list('own * weights + shared * sum(weights)'),
  };
}

function checkMatrix(assets: number, entries: readonly (readonly number[])[]): void {
  const at = (...cell: number[]): (string | number)[] => ['model', 'correlation', ...cell];
  if (entries.length !== assets) refuse(at(), `has ${entries.length} rows for ${assets} assets; give one for each`);
  entries.forEach((row, i) => {
    if (row.length !== assets) refuse(at(i), `has ${row.length} entries for ${assets} assets; give one for each`);
    if (Math.abs(row[i] - 1) > ROUNDING) refuse(at(i, i), `is ${row[i]}, but the diagonal must be 1`);
    for (let j = 0; j < i; j++) {
      if (Math.abs(row[j] - entries[j][i]) <= ROUNDING) continue;
      const cells = `row ${j + 1}, column ${i + 1} is ${entries[j][i]} but row ${i + 1}, column ${j + 1} is ${row[j]}`;
      refuse(at(), `is not symmetric: ${cells}; make them equal`);
    }
  });
}

/** Checks a study's `correlation` and readies it for simulation. */
export function resolveCorrelation(assets: number, source: number | readonly (readonly number[])[]): Correlation {
  if (typeof source === 'number') return flatCorrelation(assets, source);
  checkMatrix(assets, source);
  const first = source[0][1] ?? 0;
  if (source.every((row, i) => row.every((x, j) => i === j || x === first))) return flatCorrelation(assets, first);

  const factor = factorOf(source);
  function multiply(program: Program, rows: readonly Row[], transposed: boolean): void {
    const { block } = program;
    const matrix = arena.store(Float32Array.from(factor));
    program.call(() =>
      kernels.triangularProduct(rows[0].address, block.stride, block.count, matrix, assets, transposed),
    );
  }
  function onIndependent(program: Program, weights: readonly Term[]): readonly Row[] {
    const loadings = program.with({ weights }).setAll(program.block.scratches(assets), 'weights');
    multiply(program, loadings, true);
    return loadings;
  }
  return {
    between: (i, j) => source[i][j],
    factor: () => factor,
    mix: (program, shocks) => multiply(program, shocks, false),
    varianceOf: (program, weights) => program.with({ own: onIndependent(program, weights) }).value('sum(own^2)'),
    covariancesWith(program, weights) {
      const rows = onIndependent(program, weights);
      multiply(program, rows, false);
      return rows;
    },
    onIndependent,
  };
}
