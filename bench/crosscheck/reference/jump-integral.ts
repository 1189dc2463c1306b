// The expected value just after a jump, on uneven nodes.
import type { Jumps } from './laws.js';
import { cubicThrough } from './nodes.js';

/** The expectation is as smooth as a jump's density, so it is taken at this many points to a standard deviation. */
const POINTS_A_DEVIATION = 5;
/** The density is cut off at this many standard deviations. */
const TAIL = 6;

/** Gives a function that writes the expectations of `values` at the nodes into `expected`. */
export function jumpIntegral(
  nodes: Float64Array,
  { mean, variance }: Jumps,
): (values: Float64Array, expected: Float64Array) => void {
  const [deviation, last] = [Math.sqrt(variance), nodes.length - 1];
  const span = nodes[last] - nodes[0];
  const intervals = Math.ceil((POINTS_A_DEVIATION * span) / deviation);
  const points = Float64Array.from({ length: intervals + 1 }, (_, i) => nodes[0] + (span * i) / intervals);
  const firstFrom = (level: number): number => (level > nodes[last] ? last : nodes.findIndex((node) => node >= level));

  const rows = Array.from(points, (point) => {
    // A jump out of the grid lands at its edge.
    const centre = Math.max(nodes[0], Math.min(point + mean, nodes[last]));
    const first = Math.max(firstFrom(centre - TAIL * deviation) - 1, 0);
    const masses = nodes.slice(first, firstFrom(centre + TAIL * deviation) + 1).map((node, k) => {
      const width = nodes[Math.min(first + k + 1, last)] - nodes[Math.max(first + k - 1, 0)];
      return width * Math.exp(-((node - centre) ** 2) / (2 * variance));
    });
    const total = masses.reduce((a, b) => a + b);
    return { first, weights: masses.map((mass) => mass / total) };
  });
  const cubics = Array.from(nodes, (node) => cubicThrough(points, node));
  const atPoints = new Float64Array(points.length);

  const apply = (sums: typeof cubics, from: Float64Array, to: Float64Array): void => {
    for (let row = 0; row < sums.length; row++) {
      const { first, weights } = sums[row];
      let total = 0;
      for (let k = 0; k < weights.length; k++) total += weights[k] * from[first + k];
      to[row] = total;
    }
  };
  return (values, expected) => {
    apply(rows, values, atPoints);
    apply(cubics, atPoints, expected);
  };
}
