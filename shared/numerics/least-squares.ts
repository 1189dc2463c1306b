// Nonlinear least squares by Levenberg's method (1944), for a few parameters of like size.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { square, sum } from './elementary.js';

/** The step of the Jacobian's differences. Smaller meets rounding in the residuals, and larger their curvature. */
const DIFFERENCE = 1e-5;

/** No parameter moves further than this at once, where the residuals may be far from linear. */
const LONGEST_STEP = 1;

/** It stops once a step gains less than this share of the sum of squares. Less makes the answer smoother in its inputs. */
const LEAST_GAIN = 1e-4;
const MOST_ITERATIONS = 40;

/** Relative to the mean of the normal matrix's diagonal. */
const DAMPING = { first: 1e-4, most: 1e3, factor: 10 };

const sumOfSquares = (values: readonly number[]): number => sum(values.map(square));

/** The parameters, near `start`, whose residuals have the least sum of squares. */
export function leastSquares(residualsOf: (parameters: number[]) => number[], start: number[]): number[] {
  let [best, residuals, damping] = [start, residualsOf(start), DAMPING.first];
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const slopes = new Matrix(
      best.map((parameter, j) =>
        residualsOf(best.with(j, parameter + DIFFERENCE)).map((moved, i) => (moved - residuals[i]) / DIFFERENCE),
      ),
    );
    const [normal, gradient] = [slopes.mmul(slopes.transpose()), slopes.mmul(Matrix.columnVector(residuals))];
    const before = sumOfSquares(residuals);
    for (; damping < DAMPING.most; damping *= DAMPING.factor) {
      const damped = Matrix.eye(best.length, best.length, (damping * normal.trace()) / best.length).add(normal);
      const cholesky = new CholeskyDecomposition(damped);
      if (!cholesky.isPositiveDefinite()) continue;
      const step = cholesky.solve(gradient).to1DArray();
      const share = LONGEST_STEP / Math.max(LONGEST_STEP, ...step.map(Math.abs));
      const trial = best.map((parameter, j) => parameter - share * step[j]);
      const left = residualsOf(trial);
      if (!(sumOfSquares(left) < before)) continue;
      [best, residuals, damping] = [trial, left, damping / DAMPING.factor];
      break;
    }
    if (!(before - sumOfSquares(residuals) > LEAST_GAIN * before)) break;
  }
  return best;
}
