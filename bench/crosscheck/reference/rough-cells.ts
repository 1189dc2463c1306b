// Sums over nodes integrate a smooth function almost exactly, but a kink only to second order and a jump to first.
// A smooth function's mean over a cell is its value plus 1/24 of its second differences. Where the true mean differs,
// adding the difference to the node's value restores the integral, and it is found by sampling inside the cell.
import type { Box } from './box.js';

/** Changes each state's value of going on into its value before a date's events, at any position. */
export type Settle = (values: Float64Array, position: Float64Array) => void;

/** A cell is rough where neighbouring second differences vary by more than this share of the largest. */
const ROUGH_SHARE = 0.6;
/** A cell's importance is its roughness times its likelihood, over the greatest value times likelihood. */
const LEAST_IMPORTANCE = 1e-4;
/** Likelihoods are those of a normal law with this many standard deviations to the box's edge: a wide one. */
const DEVIATIONS_TO_EDGE = 5;
/** Pairs of samples in a cell of importance 1, for one, two and three axes. More axes have more cells to share noise. */
const PAIRS = [4000, 300, 60];
const LEAST_PAIRS = 3;
/** The real roots of xⁿ⁺¹ = x + 1, whose inverse powers step evenly through n dimensions (Roberts, 2018). */
const GOLDEN_RATIOS = [1.618033988749895, 1.324717957244746, 1.2207440846057596];

function secondDifference(values: Float64Array, node: number, stride: number): number {
  return values[node - stride] - 2 * values[node] + values[node + stride];
}

/** Zero where the values are smooth, or where no event changed them nearby. */
function roughness(settled: Float64Array, held: Float64Array, node: number, strides: readonly number[]): number {
  let [greatest, isChanged] = [0, settled[node] !== held[node]];
  for (const stride of strides) {
    isChanged ||= settled[node - stride] !== held[node - stride] || settled[node + stride] !== held[node + stride];
    const below = secondDifference(settled, node - stride, stride);
    const here = secondDifference(settled, node, stride);
    const above = secondDifference(settled, node + stride, stride);
    const most = Math.max(below, here, above);
    const least = Math.min(below, here, above);
    if (most - least > ROUGH_SHARE * Math.max(most, -least)) greatest = Math.max(greatest, most - least);
  }
  return isChanged ? greatest : 0;
}

/** Zero within two cells of the edge, where differences cannot be taken. */
function likelihoodsOf(box: Box): Float64Array {
  const alongAxes = box.reaches.map((reach) =>
    Float64Array.from({ length: 2 * reach + 1 }, (_, i) =>
      Math.abs(i - reach) > reach - 2 ? 0 : Math.exp(-((DEVIATIONS_TO_EDGE * (i / reach - 1)) ** 2) / 2),
    ),
  );
  return alongAxes.reduce((inner, outer) => {
    const both = new Float64Array(inner.length * outer.length);
    for (let node = 0; node < both.length; node++) {
      both[node] = inner[node % inner.length] * outer[Math.floor(node / inner.length)];
    }
    return both;
  });
}

/** Gives each state's mean over a cell. The values of going on are smooth, so parabolas interpolate them. */
function cellSampler(
  { strides }: Box,
  held: readonly Float64Array[],
  settle: Settle,
  states: number,
): (node: number, centre: Float64Array, pairs: number) => Float64Array {
  const axes = strides.length;
  const steps = strides.map((_, axis) => GOLDEN_RATIOS[axes - 1] ** -(axis + 1));
  const [offsets, position, values] = [new Float64Array(axes), new Float64Array(axes), new Float64Array(states)];
  // The sequence runs on from cell to cell, so that their errors cancel along an edge.
  let drawn = 0;
  const means = new Float64Array(states);
  return (node, centre, pairs) => {
    means.fill(0);
    for (let sample = 0; sample < 2 * pairs; sample++) {
      const isMirror = sample % 2 === 1;
      if (!isMirror) drawn++;
      for (let axis = 0; axis < axes; axis++) {
        const along = drawn * steps[axis];
        offsets[axis] = isMirror ? -offsets[axis] : along - Math.round(along);
        position[axis] = centre[axis] + offsets[axis];
      }
      for (let state = 0; state < held.length; state++) {
        const smooth = held[state];
        values[state] = smooth[node];
        for (let axis = 0; axis < axes; axis++) {
          const slope = (smooth[node + strides[axis]] - smooth[node - strides[axis]]) / 2;
          values[state] +=
            offsets[axis] * (slope + (offsets[axis] / 2) * secondDifference(smooth, node, strides[axis]));
        }
      }
      settle(values, position);
      for (let state = 0; state < states; state++) means[state] += values[state] / (2 * pairs);
    }
    return means;
  };
}

/**
 * Each state's `settled` values at the nodes, corrected for what lies between them. `held` are those of going on, and
 * `settle` needs room for `states` values.
 */
export function correctRoughCells(
  box: Box,
  held: readonly Float64Array[],
  settled: readonly Float64Array[],
  settle: Settle,
  states: number,
): Float64Array[] {
  const { strides } = box;
  const likelihoods = likelihoodsOf(box);
  let scale = 0;
  for (const values of settled) {
    for (let node = 0; node < box.size; node++) scale = Math.max(scale, Math.abs(values[node]) * likelihoods[node]);
  }
  const meansOver = cellSampler(box, held, settle, states);
  const corrected = settled.map((values) => values.slice());
  box.forEach((node, position) => {
    if (likelihoods[node] === 0) return;
    let roughest = 0;
    for (let state = 0; state < settled.length; state++) {
      roughest = Math.max(roughest, roughness(settled[state], held[state] ?? held[0], node, strides));
    }
    if (roughest * likelihoods[node] <= LEAST_IMPORTANCE * scale) return;
    const importance = Math.min(1, (roughest * likelihoods[node]) / scale);
    const pairs = Math.max(LEAST_PAIRS, Math.ceil(importance * PAIRS[strides.length - 1]));
    const means = meansOver(node, position, pairs);
    for (let state = 0; state < settled.length; state++) {
      let curvature = 0;
      for (const stride of strides) curvature += secondDifference(settled[state], node, stride);
      corrected[state][node] = means[state] - curvature / 24;
    }
  });
  return corrected;
}
