import seedrandom from 'seedrandom';
import { tabulate } from '../../numerics/elementary.js';
import { withKernels } from './kernels.js';

/** For each dimension after the first, a primitive polynomial's inner bits and the first numbers (Joe and Kuo, 2008). */
const POLYNOMIALS: readonly (readonly [number, readonly number[]])[] = [
  [0, [1]],
  [1, [1, 3]],
  [1, [1, 3, 1]],
  [2, [1, 1, 1]],
  [1, [1, 1, 3, 3]],
  [4, [1, 3, 5, 13]],
  [2, [1, 1, 5, 5, 17]],
  [4, [1, 1, 5, 5, 5]],
  [7, [1, 1, 7, 11, 19]],
];

const BITS = 32;

function directionsOf(axis: number): Int32Array {
  const [inner, starts] = axis === 0 ? [0, tabulate(BITS, () => 1)] : POLYNOMIALS[axis - 1];
  const degree = starts.length;
  const directions = new Int32Array(BITS);
  starts.forEach((start, bit) => (directions[bit] = start << (BITS - 1 - bit)));
  for (let bit = degree; bit < BITS; bit++) {
    directions[bit] = directions[bit - degree] ^ (directions[bit - degree] >>> degree);
    for (let back = 1; back < degree; back++) {
      if ((inner >> (degree - 1 - back)) & 1) directions[bit] ^= directions[bit - back];
    }
  }
  return directions;
}

/**
 * A range of Sobol's points as standard normals, coordinate by coordinate. With an `address`, they are shifted at
 * random, so that each is exactly normal; without one, point 1 is the origin and point 0 is of no use.
 */
export function sobolNormals(
  dimensions: number,
  { first, count }: { first: number; count: number },
  address?: string,
): Float32Array {
  const random = address === undefined ? undefined : seedrandom(`${address}\0`);
  return withKernels(({ kernels, arena }) => {
    const normals = arena.allocate(4 * dimensions * count);
    for (let axis = 0; axis < dimensions; axis++) {
      const directions = arena.store(directionsOf(axis));
      kernels.sobolNormals(directions, random?.int32() ?? 0, first, count, normals + 4 * axis * count);
    }
    return arena.float32(normals, dimensions * count).slice();
  });
}
