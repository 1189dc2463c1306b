/** The cubic through the four nearest of these increasing nodes, in Lagrange's form. */
export function interpolate(nodes: Float64Array, valueAt: (node: number) => number, at: number): number {
  const above = Math.max(
    2,
    nodes.findIndex((level) => level > at),
  );
  const nearest = [above - 2, above - 1, above, above + 1];
  const weight = (i: number): number =>
    nearest.reduce((product, j) => (j === i ? product : (product * (at - nodes[j])) / (nodes[i] - nodes[j])), 1);
  return nearest.reduce((total, i) => total + weight(i) * valueAt(i), 0);
}

/** `intervals` + 1 nodes from `least` to `most`, nearly even within `even` of zero and spreading out beyond. */
export function stretchedNodes(least: number, most: number, even: number, intervals: number): Float64Array {
  const [from, to] = [Math.asinh(least / even), Math.asinh(most / even)];
  return Float64Array.from({ length: intervals + 1 }, (_, i) => even * Math.sinh(from + ((to - from) * i) / intervals));
}
