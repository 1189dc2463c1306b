import { arena, kernels } from '../../../kernels/paths.js';
import { square } from '../../../numerics/elementary.js';
import type { Problem } from '../../../problem/problem.js';
import { jumpMoveOf } from '../../../problem/rare-jumps.js';
import { hasProxy } from '../basis/proxy/eligible.js';
import { coefficientsPerCell, controlTerms, triangleSize, valueTerms, type Shape } from '../basis/shape.js';

/** Beside a proxy, a coefficient's penalty is this many times the mean square that the proxy leaves: more is safer in thin cells. */
const PROXY_PRIOR = 4;

/** A cell fits a group of terms only if it has this many paths for each. */
const PATHS_PER_TERM = 6;
const PATHS_PER_CONTROL_TERM = 12;

/** A variance needs more paths than terms by over this many. */
const LEAST_FREEDOM = 2;

/** Features are ratios that stay bounded, so they move by about this much at most, however volatile the prices. */
const MOST_RELATIVE_MOVE = 0.5;

/** The t² under which a term of the value is dropped. */
const VALUE_SIGNIFICANCE = 1;

/** The same for a control variate. One that is fitted to noise adds noise to every earlier step's fit, which compounds over hundreds of steps. */
const CONTROL_SIGNIFICANCE = 2;

/**
 * In a cell that saw no jump, a jump's control variate is a tiny constant, and would get a huge coefficient that wrecks
 * the first path to jump. So the penalty is at least that of one jump of this share of the usual size that gained nothing.
 */
const PHANTOM_JUMP = 0.4;

/** The proxy follows most of a jump, so the terms beside it need only this share of that penalty. */
const PHANTOM_BESIDE_PROXY = 0.2;

/** A payoff's main control variate is 0 where it is flat, and would set no penalty. So it counts as this share of a step's move. */
const PHANTOM_MOVE = 0.3;

const at = (row: number, column: number): number => (row * (row + 1)) / 2 + column;

interface Fit {
  readonly coefficients: Float64Array;
  /** The variance that the terms leave unexplained. */
  readonly residual: number;
}

/** How a group of terms is fitted; see `garrote` among the kernels. */
interface Shrinkage {
  /** Each term's penalty is its weight times this. */
  readonly penalty: number;
  readonly weights: readonly number[];
  readonly significance: number;
  readonly shrinksFirst?: boolean;
}

/** Least squares on the first `used` terms; the rest get 0, as all do where the sums are unusable. */
function leastSquares(triangle: Float64Array, used: number, paths: number, shrinkage: Shrinkage): Fit {
  const { penalty, weights, significance, shrinksFirst = false } = shrinkage;
  const size = weights.length;
  return arena.scope(() => {
    const [sums, penalties] = [arena.store(triangle), arena.store(new Float64Array(weights.map((w) => w * penalty)))];
    const solution = arena.allocate(size * Float64Array.BYTES_PER_ELEMENT);
    const residual = kernels.garrote(sums, penalties, size, used, paths, significance, shrinksFirst, solution);
    return { coefficients: arena.float64(solution, size).slice(), residual };
  });
}

/**
 * A penalty against terms that are tiny on nearly all of a cell's paths, as those of a far-off challenger are: fitted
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
    const stepMove = Math.min(priceDeviation / level, MOST_RELATIVE_MOVE) / Math.sqrt(problem.timeline.steps || 1);
    const phantomMove = this.hasProxy ? 0 : PHANTOM_MOVE * stepMove;
    this.leastControlPenalty = square(Math.max(PHANTOM_JUMP * jumpMoveOf(problem), phantomMove));
    // A slope may change by its own size over the distance that prices can move.
    const range = square(Math.min(priceDeviation / level, MOST_RELATIVE_MOVE));
    this.valueWeights = valueTerms(shape).map(([, second]) => (second === 0 ? 1 : range));
    this.controlWeights = controlTerms(shape).map(([, factor]) => (factor === 0 ? 1 : range));
  }

  /** The paths' standard deviation about the fitted value, and then its coefficients. */
  value(triangle: Float64Array): Float64Array {
    const size = this.valueWeights.length;
    const paths = triangle[0];
    const used = [size, 1 + this.shape.features].find((terms) => paths >= PATHS_PER_TERM * terms) ?? 1;
    const centred = (a: number, b: number): number =>
      triangle[at(a, b)] - (triangle[at(a, 0)] * triangle[at(b, 0)]) / paths;
    const penalty = Math.max(penaltyOf(centred(1, 1), centred(size, 1), centred(size, size), paths), 0);
    const shrinkage = { penalty, weights: this.valueWeights, significance: VALUE_SIGNIFICANCE };
    const { coefficients, residual } = leastSquares(triangle, used, paths, shrinkage);
    const fit = new Float64Array(1 + size);
    fit.set(coefficients, 1);
    // With too few paths to tell, the noise is taken to be as large as the scale.
    fit[0] = paths > used + LEAST_FREEDOM && residual >= 0 ? Math.sqrt(residual) : 1;
    return fit;
  }

  controls(triangle: Float64Array, paths: number): Float64Array {
    const size = this.controlWeights.length;
    const used = [size, this.shape.controlVariates, 1].find((terms) => paths >= PATHS_PER_CONTROL_TERM * terms) ?? 0;
    if (this.hasProxy) return this.aroundProxy(triangle, used, paths);
    const ofMain = penaltyOf(triangle[0], triangle[at(size, 0)], triangle[at(size, size)], paths);
    const penalty = Math.max(ofMain, this.leastControlPenalty);
    const shrinkage = { penalty, weights: this.controlWeights, significance: CONTROL_SIGNIFICANCE };
    return leastSquares(triangle, used, paths, shrinkage).coefficients;
  }

  /** Fits what the proxy's gain leaves, with the prior that no coefficient of that is far from 0. */
  private aroundProxy(triangle: Float64Array, used: number, paths: number): Float64Array {
    const size = this.controlWeights.length;
    const rest = triangle.slice();
    rest[at(size, size)] += triangle[0] - 2 * triangle[at(size, 0)];
    for (let term = 0; term < size; term++) rest[at(size, term)] -= triangle[at(term, 0)];
    const penalty = Math.max(
      (PROXY_PRIOR * rest[at(size, size)]) / paths,
      PHANTOM_BESIDE_PROXY * this.leastControlPenalty,
    );
    const shrinkage = { penalty, weights: this.controlWeights, significance: CONTROL_SIGNIFICANCE, shrinksFirst: true };
    const { coefficients } = leastSquares(rest, used, paths, shrinkage);
    coefficients[0] += 1;
    return coefficients;
  }

  /** Fits from the sums of many cells; see `NormalEquations` and `CellFits` in regression.proto. */
  all(sums: Float64Array): Float32Array {
    const valueLength = triangleSize(this.valueWeights.length);
    const length = valueLength + triangleSize(this.controlWeights.length);
    const [cells, width] = [sums.length / length, coefficientsPerCell(this.shape)];
    const fits = new Float32Array(cells * width);
    for (let cell = 0; cell < cells; cell++) {
      const own = sums.subarray(cell * length, (cell + 1) * length);
      fits.set(this.value(own.subarray(0, valueLength)), cell * width);
      fits.set(this.controls(own.subarray(valueLength), own[0]), (cell + 1) * width - this.controlWeights.length);
    }
    return fits;
  }
}
