// Expectations given a lognormal basket's value, by Laplace's approximation (Bayer, Häppölä and Tempone, section 3.1.1).
// The paper eliminates one price. Here a multiplier holds the basket fixed, which never inverts the covariance
// and so allows a singular one.
import { LuDecomposition, Matrix } from 'ml-matrix';
import { exp, log, sum } from '../../numerics/elementary.js';
import { dot } from '../../numerics/vectors.js';

/** A positive function of the holdings wᵢSᵢ, with its first two derivatives by their logarithms. */
export type Integrand = (holdings: readonly number[]) => {
  value: number;
  gradient: readonly number[];
  hessian(i: number, j: number): number;
};

const ONE: Integrand = (holdings) => ({ value: 1, gradient: holdings.map(() => 0), hessian: () => 0 });

/** Σ aᵢ Ωᵢⱼ aⱼ of the holdings a. */
export function quadraticForm(matrix: readonly (readonly number[])[]): Integrand {
  return (holdings) => {
    const gradient = matrix.map((row, i) => 2 * holdings[i] * dot(row, holdings));
    const hessian = (i: number, j: number): number =>
      2 * holdings[i] * matrix[i][j] * holdings[j] + (i === j ? gradient[i] : 0);
    return { value: sum(gradient) / 2, gradient, hessian };
  };
}

/** Σ cᵢaᵢ of the holdings a. */
export function linearForm(factors: readonly number[]): Integrand {
  return (holdings) => {
    const gradient = holdings.map((holding, i) => factors[i] * holding);
    return { value: sum(gradient), gradient, hessian: (i, j) => (i === j ? gradient[i] : 0) };
  };
}

/** The peak of an integrand times the density. The log returns there are the covariance times `tilt`. */
interface Peak {
  readonly tilt: readonly number[];
  readonly multiplier: number;
  /** The logarithm of the integral, up to a constant that cancels in ratios. */
  readonly logIntegral: number;
}

/** Newton's method gives up after these, and the pilot stands in. More rescue few points, and slow every failure. */
const MOST_ITERATIONS = 30;

/** The square of the last Newton step, the multiplier's pull included, in standard deviations. */
const CONVERGED = 1e-11;

/** Holdings that are `medians` times the exponentials of centred normals with a covariance. */
export class LognormalBasket {
  private readonly matrix: Matrix;

  constructor(
    private readonly medians: readonly number[],
    private readonly covariance: number[][],
  ) {
    this.matrix = new Matrix(covariance);
  }

  /** Each integrand's expectation given the sum of the holdings, by equation 41; NaN where it has no proper peak. */
  expect(integrands: readonly Integrand[], basket: number): number[] {
    const density = this.findPeak(ONE, basket, { tilt: this.medians.map(() => 0), multiplier: 0 });
    return integrands.map((integrand) => {
      const peak = density && this.findPeak(integrand, basket, density);
      return peak ? exp(peak.logIntegral - density.logIntegral) : NaN;
    });
  }

  /** Newton's method on Lagrange's conditions. */
  private findPeak(integrand: Integrand, basket: number, start: Omit<Peak, 'logIntegral'>): Peak | undefined {
    let { tilt, multiplier } = start;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const returns = this.timesCovariance(tilt);
      const holdings = this.medians.map((median, i) => median * exp(returns[i]));
      const terms = integrand(holdings);
      const system = this.borderedHessian(terms, holdings, multiplier);
      if (!(terms.value > 0) || system.isSingular()) return undefined;

      const shortfall = basket - sum(holdings);
      const residuals = tilt.map((own, i) => terms.gradient[i] / terms.value + multiplier * holdings[i] - own);
      const change = system.solve(Matrix.columnVector([...residuals, shortfall])).to1DArray();
      const moves = this.timesCovariance(change);
      const pull = holdings.map((holding) => holding * change[tilt.length]);
      if (dot(moves, change) + dot(this.timesCovariance(pull), pull) < CONVERGED) {
        const height = log(terms.value) - dot(tilt, returns) / 2 - multiplier * shortfall;
        return { tilt, multiplier, logIntegral: height - log(system.determinant) / 2 };
      }
      // No price moves by more than a factor of e at once.
      const share = 1 / Math.max(1, ...moves.map(Math.abs));
      tilt = tilt.map((own, i) => own + share * change[i]);
      multiplier += share * change[tilt.length];
    }
    return undefined;
  }

  /** Newton's matrix. Its determinant is that of the Hessian within the surface, times the surface's own measure. */
  private borderedHessian(
    { value, gradient, hessian }: ReturnType<Integrand>,
    holdings: readonly number[],
    multiplier: number,
  ): LuDecomposition {
    const curvature = holdings.map((holding, i) =>
      holdings.map(
        (_, j) => (hessian(i, j) - (gradient[i] * gradient[j]) / value) / value + (i === j ? multiplier * holding : 0),
      ),
    );
    const inner = Matrix.eye(holdings.length).sub(new Matrix(curvature).mmul(this.matrix));
    const rows = inner.to2DArray().map((row, i) => [...row, -holdings[i]]);
    return new LuDecomposition([...rows, [...this.timesCovariance(holdings), 0]]);
  }

  /** The covariance times a vector. */
  private timesCovariance(vector: readonly number[]): number[] {
    return this.covariance.map((row) => dot(row, vector));
  }
}
