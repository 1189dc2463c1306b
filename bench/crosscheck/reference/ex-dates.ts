// Discrete dividends on a lattice. The lattice's centre drops with the forward, which is all that a proportional
// dividend does. A cash dividend also pulls low prices further below the centre, so values must be interpolated.
import type { Box } from './box.js';

/** A box's outer part feels its edge, so a price that drops there is taken from this share of the way out. */
const TRUSTED_SHARE = 0.8;
/** Nodes along each axis for interpolation, and how many of them lie below the cell that holds the point. */
const [NODES, NODES_BELOW] = [4, 1];

function setCubicWeights(weights: Float64Array, s: number): void {
  weights[0] = (-s * (s - 1) * (s - 2)) / 6;
  weights[1] = ((s + 1) * (s - 1) * (s - 2)) / 2;
  weights[2] = (-(s + 1) * s * (s - 2)) / 2;
  weights[3] = ((s + 1) * s * (s - 1)) / 6;
}

/** Each state's smooth values, read for each node at the position that it drops to. */
export function valuesAfterDrop(
  box: Box,
  held: readonly Float64Array[],
  droppedFrom: (position: Float64Array) => readonly number[],
): Float64Array[] {
  const { reaches, strides, origin } = box;
  const limits = reaches.map((reach) => Math.min(TRUSTED_SHARE * reach, reach - NODES + NODES_BELOW));
  const weights = reaches.map(() => new Float64Array(NODES));
  const sumFrom = (values: Float64Array, first: number, axis: number): number => {
    if (axis < 0) return values[first];
    let total = 0;
    for (let k = 0; k < NODES; k++) total += weights[axis][k] * sumFrom(values, first + k * strides[axis], axis - 1);
    return total;
  };
  const moved = held.map(() => new Float64Array(box.size));
  box.forEach((node, position) => {
    const dropped = droppedFrom(position);
    let first = origin;
    for (let axis = 0; axis < reaches.length; axis++) {
      const cells = Math.max(-limits[axis], Math.min(dropped[axis], limits[axis]));
      setCubicWeights(weights[axis], cells - Math.floor(cells));
      first += (Math.floor(cells) - NODES_BELOW) * strides[axis];
    }
    for (let state = 0; state < held.length; state++)
      moved[state][node] = sumFrom(held[state], first, reaches.length - 1);
  });
  return moved;
}
