// The local consistency conditions for a standard Brownian motion (Berridge and Schumacher, 3.3 and 3.6).
import { indexAt, valueAt } from './keys';
import { double, setDouble } from './memory';
import { ROW_STRIDE, columnAddress, costs, rightSide, rows, setEntry } from './simplex';
import { coordinate, dimensions } from './tree';

/** Weighting the means' rows leads the simplex to them first, where a point near the edge soonest proves infeasible. */
const MEAN_WEIGHT = 8.0;

const offset = memory.data(128, 8);

/** Writes the first and second moments of `offset`. With √2 on the mixed ones, no rotation changes a column's length. */
function writeMoments(at: usize, stride: usize): void {
  for (let i = 0; i < dimensions; i++) {
    const x = double(offset, i);
    store<f64>(at, MEAN_WEIGHT * x);
    store<f64>(at + stride, x * x);
    at += 2 * stride;
    for (let j = 0; j < i; j++, at += stride) store<f64>(at, Math.SQRT2 * x * double(offset, j));
  }
}

/**
 * Poses a point's program, with a column for each of the `count` keys that list it and its neighbours by distance.
 * The unknowns are rates times the squared length returned, which brings the entries to a size of about 1.
 *
 * With a `timeStep`, they are probabilities over that step, scaled alike, and a last row sums them to 1. The point is
 * then its own first neighbour, and taking its cost from every cost leaves the optimum as it is.
 */
export function poseConsistency(point: i32, keys: usize, count: i32, timeStep: f64): f64 {
  const unit = <f64>valueAt(keys, count >> 1) / dimensions;
  const scale = 1 / Math.sqrt(unit);
  const ownRank = timeStep > 0 ? 1.0 : 0.0;
  for (let j = 0; j < count; j++) {
    const neighbour = indexAt(keys, j);
    for (let i = 0; i < dimensions; i++) {
      setDouble(offset, i, (<f64>coordinate(neighbour, i) - <f64>coordinate(point, i)) * scale);
    }
    writeMoments(columnAddress(j), ROW_STRIDE);
    if (timeStep > 0) setEntry(rows - 1, j, j === 0 ? 1 : timeStep / unit);
    const rank = ownRank + j;
    // On a line, the two adjacent points are free: the generator is then tridiagonal, which no fineness makes slow.
    const free = dimensions === 1 && timeStep === 0 && abs(neighbour - point) === 1;
    setDouble(costs, j, free ? 0 : rank * rank * rank - ownRank);
  }
  memory.fill(rightSide, 0, <usize>rows * 8);
  for (let i = 0; i < dimensions; i++) setDouble(rightSide, (i * (i + 3)) / 2 + 1, 1);
  if (timeStep > 0) setDouble(rightSide, rows - 1, 1);
  return unit;
}

/** Just over the most that a solution can cost, given that its unknowns times their squared offsets sum to `dimensions`. */
export function costCeiling(keys: usize, count: i32, unit: f64): f64 {
  let dearest = 0.0;
  for (let j = 1; j < count; j++) dearest = Math.max(dearest, double(costs, j) / valueAt(keys, j));
  return 1.001 * dearest * unit * dimensions;
}
