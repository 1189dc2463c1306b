import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { tabulate } from './elementary.js';
import { momentsOf } from './moments.js';

/** Directions that the data determine less well than this, relative to the best, are left out of a fit. */
const RESOLUTION = 1e-13;

/** Σ coefficients[k] uᵏ, with u = (x − centre) / scale. */
export class Polynomial {
  constructor(
    readonly coefficients: readonly number[],
    readonly centre = 0,
    readonly scale = 1,
  ) {}

  /** The least-squares fit of a degree to points. Where they are too few, it is the one with small coefficients. */
  static fit(xs: ArrayLike<number>, ys: ArrayLike<number>, degree: number): Polynomial {
    const { count, mean, squares } = momentsOf(xs);
    if (squares === 0 || degree === 0) return new Polynomial([momentsOf(ys).mean]);
    const scale = Math.sqrt(squares / count);
    const powers = new Float64Array(2 * degree + 1);
    const products = new Float64Array(2 * degree + 1);
    for (let i = 0; i < count; i++) {
      const u = (xs[i] - mean) / scale;
      for (let k = 0, power = 1; k <= 2 * degree; k++, power *= u) {
        powers[k] += power;
        products[k] += power * ys[i];
      }
    }
    const norms = tabulate(degree + 1, (k) => Math.sqrt(powers[2 * k]));
    const gram = new Matrix(norms.map((row, j) => norms.map((column, k) => powers[j + k] / (row * column))));
    const { leftSingularVectors, diagonal, rightSingularVectors } = new SingularValueDecomposition(gram);
    const components = Matrix.rowVector(norms.map((norm, k) => products[k] / norm))
      .mmul(leftSingularVectors)
      .to1DArray()
      .map((component, k) => (diagonal[k] > RESOLUTION * diagonal[0] ? component / diagonal[k] : 0));
    const solution = rightSingularVectors.mmul(Matrix.columnVector(components));
    return new Polynomial(
      norms.map((norm, k) => solution.get(k, 0) / norm),
      mean,
      scale,
    );
  }

  at(x: number): number {
    const u = (x - this.centre) / this.scale;
    return this.coefficients.reduceRight((value, coefficient) => value * u + coefficient, 0);
  }

  derivative(): Polynomial {
    const slopes = this.coefficients.slice(1).map((coefficient, k) => ((k + 1) * coefficient) / this.scale);
    return new Polynomial(slopes, this.centre, this.scale);
  }

  /** The coefficients of 1, x, x², and so on. */
  expanded(): number[] {
    const { centre, scale } = this;
    return this.coefficients.reduceRight<number[]>(
      (higher, coefficient) =>
        [...higher, 0].map((own, k) => (k === 0 ? coefficient : higher[k - 1] / scale) - (own * centre) / scale),
      [],
    );
  }
}
