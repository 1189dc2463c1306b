import type { Kernel } from './kernels.js';

/** The nodes within `reaches[axis]` cells of the origin, numbered with the first axis running fastest. */
export class Box {
  readonly strides: number[] = [];
  readonly size: number = 1;

  constructor(readonly reaches: readonly number[]) {
    for (const reach of reaches) {
      this.strides.push(this.size);
      this.size *= 2 * reach + 1;
    }
  }

  get origin(): number {
    return (this.size - 1) / 2;
  }

  offsetOf(cells: ArrayLike<number>): number {
    let offset = 0;
    for (let axis = 0; axis < cells.length; axis++) offset += cells[axis] * this.strides[axis];
    return offset;
  }

  /** Visits every node with its position, in an array that is used again for the next. */
  forEach(visit: (node: number, position: Float64Array) => void): void {
    const { reaches, size } = this;
    const position = Float64Array.from(reaches, (reach) => -reach);
    for (let node = 0; node < size; node++) {
      visit(node, position);
      for (let axis = 0; axis < reaches.length && ++position[axis] > reaches[axis]; axis++) {
        position[axis] = -reaches[axis];
      }
    }
  }

  /**
   * The expected values after a move along `direction`. A move out of the box finds zero or wraps to another row,
   * which is harmless in a box that paths all but never leave.
   */
  convolve(values: Float64Array, direction: readonly number[], { first, weights }: Kernel): Float64Array {
    const [stride, size] = [this.offsetOf(direction), this.size];
    const margin = Math.abs(stride) * (Math.abs(first) + weights.length);
    const padded = new Float64Array(size + 2 * margin + 3);
    padded.set(values, margin);
    // Four nodes at a time, for speed: their sums do not wait for one another.
    const expected = new Float64Array(size + 3);
    for (let node = 0; node < size; node += 4) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let k = 0, from = margin + node + first * stride; k < weights.length; k++, from += stride) {
        const weight = weights[k];
        a += weight * padded[from];
        b += weight * padded[from + 1];
        c += weight * padded[from + 2];
        d += weight * padded[from + 3];
      }
      expected[node] = a;
      expected[node + 1] = b;
      expected[node + 2] = c;
      expected[node + 3] = d;
    }
    return expected.subarray(0, size);
  }

  /** The values at the nodes of a box inside this one, times a factor. */
  crop(values: Float64Array, inner: Box, factor: number): Float64Array {
    const cropped = new Float64Array(inner.size);
    const { origin } = this;
    inner.forEach((node, position) => (cropped[node] = factor * values[origin + this.offsetOf(position)]));
    return cropped;
  }
}
