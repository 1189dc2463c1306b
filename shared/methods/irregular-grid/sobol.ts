import seedrandom from 'seedrandom';
import { directionsOf } from '../../numerics/sobol.js';
import { withKernels } from './kernels.js';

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
