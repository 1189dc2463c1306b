const CUBIC_NODES = 4;

/** Lagrange's weights for the cubic through the four nearest of these increasing nodes, and the first of those. */
export function cubicThrough(nodes: Float64Array, at: number): { first: number; weights: Float64Array } {
  let [first, last] = [0, nodes.length - CUBIC_NODES];
  while (first < last) {
    const middle = (first + last) >> 1;
    if (nodes[middle + 2] > at) last = middle;
    else first = middle + 1;
  }
  const weights = new Float64Array(CUBIC_NODES).fill(1);
  for (let i = 0; i < CUBIC_NODES; i++) {
    for (let j = 0; j < CUBIC_NODES; j++) {
      if (j !== i) weights[i] *= (at - nodes[first + j]) / (nodes[first + i] - nodes[first + j]);
    }
  }
  return { first, weights };
}

export function interpolate(nodes: Float64Array, valueAt: (node: number) => number, at: number): number {
  const { first, weights } = cubicThrough(nodes, at);
  return weights.reduce((total, weight, k) => total + weight * valueAt(first + k), 0);
}

/** `intervals` + 1 nodes from `least` to `most`, nearly even within `even` of zero and spreading out beyond. */
export function stretchedNodes(least: number, most: number, even: number, intervals: number): Float64Array {
  const [from, to] = [Math.asinh(least / even), Math.asinh(most / even)];
  return Float64Array.from({ length: intervals + 1 }, (_, i) => even * Math.sinh(from + ((to - from) * i) / intervals));
}
