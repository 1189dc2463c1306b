import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { square, sum, tabulate } from '../../../numerics/elementary.js';
import type { Problem } from '../../../problem/problem.js';
import { jumpMoveOf } from '../../../problem/rare-jumps.js';
import { hasProxy } from '../basis/proxy/eligible.js';
import { controlTerms, triangleSize, valueTerms, type Shape } from '../basis/shape.js';

/** Beside a proxy, a coefficient's ridge is this many times the mean square that the proxy leaves: more is safer in thin cells. */
const PROXY_PRIOR = 4;

/** A cell fits a group of terms only if it has this many paths for each. */
const PATHS_PER_TERM = 6;
const PATHS_PER_CONTROL_TERM = 12;

/** A variance needs more paths than terms by over this many. */
const LEAST_FREEDOM = 2;

/** No fit explains more than float32 can show: this share of the target's squares is always left. */
const LEAST_RESIDUAL = 1e-7;

/** Features are ratios that stay bounded, so they move by about this much at most, however volatile the prices. */
const MOST_RELATIVE_MOVE = 0.5;

/** Added to the unit diagonal, against features that repeat each other and the float32 rounding of the sums. */
const RIDGES = [2e-6, 1e-4, 1e-2];

/** A term smaller than this, per path, is float32 rounding and not signal. */
const NEGLIGIBLE = 1e-26;

/** The t² under which a term of the value is dropped. */
const VALUE_SIGNIFICANCE = 1;

/** The same for a control variate. One that is fitted to noise adds noise to every earlier step's fit, which compounds over hundreds of steps. */
const CONTROL_SIGNIFICANCE = 2;

/**
 * In a cell that saw no jump, a jump's control variate is a tiny constant, and would get a huge coefficient that wrecks
 * the first path to jump. So the ridge is at least that of one jump of this share of the usual size that gained nothing.
 */
const PHANTOM_JUMP = 0.4;

/** The proxy follows most of a jump, so the terms beside it need only this share of that ridge. */
const PHANTOM_BESIDE_PROXY = 0.2;

const at = (row: number, column: number): number => (row * (row + 1)) / 2 + column;

interface Fit {
  readonly coefficients: number[];
  /** The variance that the terms leave unexplained. */
  readonly residual: number;
}

/** Cholesky's factor of the normal equations of some terms, scaled to a unit diagonal. */
function factorise(
  triangle: Float64Array,
  terms: readonly number[],
  scales: readonly number[],
  penalties: readonly number[],
  shrinksFirst: boolean,
): Matrix | undefined {
  const gram = new Matrix(terms.length, terms.length);
  for (let a = 0; a < terms.length; a++) {
    for (let b = 0; b < a; b++) {
      const entry = triangle[at(terms[a], terms[b])] * scales[a] * scales[b];
      gram.set(a, b, entry).set(b, a, entry);
    }
  }
  for (const ridge of RIDGES) {
    terms.forEach((i, a) =>
      gram.set(a, a, a === 0 && !shrinksFirst ? 1 : 1 + ridge + penalties[i] * square(scales[a])),
    );
    const cholesky = new CholeskyDecomposition(gram);
    if (cholesky.isPositiveDefinite()) return cholesky.lowerTriangularMatrix;
  }
  return undefined;
}

/**
 * Least squares on the first `used` of `size` terms; the rest get 0, as all do where the sums are unusable.
 * What each term adds to those before it is shrunk, and dropped if its t² is under `significance` (Breiman's garrote, 1995).
 */
function leastSquares(
  triangle: Float64Array,
  penalties: readonly number[],
  used: number,
  paths: number,
  significance: number,
  shrinksFirst = false,
): Fit {
  const size = penalties.length;
  const coefficients = tabulate(size, () => 0);
  const squares = triangle[at(size, size)];
  const terms = tabulate(used, (i) => i).filter((i) => triangle[at(i, i)] > NEGLIGIBLE * paths);
  const scales = terms.map((i) => 1 / Math.sqrt(triangle[at(i, i)]));
  const factor =
    terms.length > 0 && Number.isFinite(sum(triangle))
      ? factorise(triangle, terms, scales, penalties, shrinksFirst)
      : undefined;
  if (!factor) return { coefficients, residual: NaN };

  const effects = terms.map((i, a) => triangle[at(size, i)] * scales[a]);
  for (let a = 0; a < terms.length; a++) {
    for (let b = 0; b < a; b++) effects[a] -= factor.get(a, b) * effects[b];
    effects[a] /= factor.get(a, a);
  }
  const residual = Math.max(squares - sum(effects.map(square)), LEAST_RESIDUAL * squares) / Math.max(paths - used, 1);
  const solution = effects.map((effect) => effect * Math.max(1 - (significance * residual) / square(effect), 0) || 0);
  for (let a = terms.length - 1; a >= 0; a--) {
    for (let b = a + 1; b < terms.length; b++) solution[a] -= factor.get(b, a) * solution[b];
    solution[a] /= factor.get(a, a);
    coefficients[terms[a]] = solution[a] * scales[a];
  }
  return { coefficients, residual };
}

/**
 * A ridge against terms that are tiny on nearly all of a cell's paths, as those of a far-off challenger are: fitted
 * freely, they get huge coefficients, which wreck the few paths where they are not. It is the prior that no coefficient
 * is far larger than the main term's would be if that explained everything. The arguments are sums of products.
 */
function penaltyOf(main: number, joint: number, target: number, paths: number): number {
  const unexplained = 1 - square(joint) / (main * target);
  return unexplained > 0 ? (unexplained * main) / paths : 0;
}

/** Solves the cells of one shape of policy. */
export class CellSolver {
  /** Each term's share of the penalty. */
  private readonly valueWeights: number[];
  private readonly controlWeights: number[];
  private readonly leastControlPenalty: number;
  private readonly hasProxy: boolean;

  constructor(
    private readonly shape: Shape,
    problem: Problem,
  ) {
    const { priceDeviation, level } = problem;
    this.hasProxy = hasProxy(problem);
    this.leastControlPenalty = square(PHANTOM_JUMP * jumpMoveOf(problem));
    // A slope may change by its own size over the distance that prices can move.
    const range = square(Math.min(priceDeviation / level, MOST_RELATIVE_MOVE));
    this.valueWeights = valueTerms(shape).map(([, second]) => (second === 0 ? 1 : range));
    this.controlWeights = controlTerms(shape).map(([, factor]) => (factor === 0 ? 1 : range));
  }

  /** The paths' standard deviation about the fitted value, and then its coefficients. */
  value(triangle: Float64Array): number[] {
    const size = this.valueWeights.length;
    const paths = triangle[0];
    const used = [size, 1 + this.shape.features].find((terms) => paths >= PATHS_PER_TERM * terms) ?? 1;
    const centred = (a: number, b: number): number =>
      triangle[at(a, b)] - (triangle[at(a, 0)] * triangle[at(b, 0)]) / paths;
    const penalty = Math.max(penaltyOf(centred(1, 1), centred(size, 1), centred(size, size), paths), 0);
    const penalties = this.valueWeights.map((weight) => weight * penalty);
    const { coefficients, residual } = leastSquares(triangle, penalties, used, paths, VALUE_SIGNIFICANCE);
    // With too few paths to tell, the noise is taken to be as large as the scale.
    return [paths > used + LEAST_FREEDOM && residual >= 0 ? Math.sqrt(residual) : 1, ...coefficients];
  }

  controls(triangle: Float64Array, paths: number): number[] {
    const size = this.controlWeights.length;
    const used = [size, this.shape.controlVariates, 1].find((terms) => paths >= PATHS_PER_CONTROL_TERM * terms) ?? 0;
    if (this.hasProxy) return this.aroundProxy(triangle, used, paths);
    const ofMain = penaltyOf(triangle[0], triangle[at(size, 0)], triangle[at(size, size)], paths);
    const penalty = Math.max(ofMain, this.leastControlPenalty);
    const penalties = this.controlWeights.map((weight) => weight * penalty);
    return leastSquares(triangle, penalties, used, paths, CONTROL_SIGNIFICANCE).coefficients;
  }

  /** Fits what the proxy's gain leaves, with the prior that no coefficient of that is far from 0. */
  private aroundProxy(triangle: Float64Array, used: number, paths: number): number[] {
    const size = this.controlWeights.length;
    const rest = triangle.slice();
    rest[at(size, size)] += triangle[0] - 2 * triangle[at(size, 0)];
    for (let term = 0; term < size; term++) rest[at(size, term)] -= triangle[at(term, 0)];
    const penalty = Math.max(
      (PROXY_PRIOR * rest[at(size, size)]) / paths,
      PHANTOM_BESIDE_PROXY * this.leastControlPenalty,
    );
    const penalties = this.controlWeights.map((weight) => weight * penalty);
    const { coefficients } = leastSquares(rest, penalties, used, paths, CONTROL_SIGNIFICANCE, true);
    return coefficients.with(0, coefficients[0] + 1);
  }

  /** Fits from the sums of many cells; see `NormalEquations` and `CellFits` in regression.proto. */
  all(sums: Float64Array): Float32Array {
    const valueLength = triangleSize(this.valueWeights.length);
    const length = valueLength + triangleSize(this.controlWeights.length);
    const fits = tabulate(sums.length / length, (cell) => {
      const own = sums.subarray(cell * length, (cell + 1) * length);
      return [...this.value(own.subarray(0, valueLength)), ...this.controls(own.subarray(valueLength), own[0])];
    });
    return Float32Array.from(fits.flat());
  }
}
