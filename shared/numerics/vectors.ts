// Short vectors and small matrices, as plain lists.
import { CholeskyDecomposition, Matrix, solve } from 'ml-matrix';

export type Vector = readonly number[];

/** A square matrix, row by row. */
export type Square = readonly Vector[];

export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function product(matrix: Square, vector: Vector): number[] {
  return matrix.map((row) => dot(row, vector));
}

/** The vector whose `product` with a regular matrix is the given one. */
export function solved(matrix: Square, vector: Vector): number[] {
  return solve(new Matrix(matrix as number[][]), Matrix.columnVector(vector)).to1DArray();
}

/** The lower triangular factor of a symmetric matrix; nothing unless that is positive definite. */
export function choleskyOf(matrix: Square): Square | undefined {
  const found = new CholeskyDecomposition(new Matrix(matrix as number[][]));
  return found.isPositiveDefinite() ? found.lowerTriangularMatrix.to2DArray() : undefined;
}

/** The weights that give a polynomial's value `at` a place from its values at distinct `places`. */
export function lagrangeWeights(places: Vector, at: number): number[] {
  return places.map((own, i) =>
    places.reduce((weight, other, j) => (i === j ? weight : (weight * (at - other)) / (own - other)), 1),
  );
}
