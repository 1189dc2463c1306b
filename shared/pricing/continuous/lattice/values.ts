// An option's values at a lattice's nodes at one time, and between them.
import { clamp, exp } from '../../../numerics/elementary.js';
import { dot, type Vector } from '../../../numerics/vectors.js';
import type { Columns } from './columns.js';
import type { Heights } from './extent.js';
import { spreadsOf } from './law.js';

/** The floats before each column. The kernel keeps a value beyond each end there, and they keep columns aligned. */
export const COLUMN_GAP = 4;

/** Lagrange's cubic through the four values nearest a place, which counts from the first. */
function cubicAt(values: Float64Array, place: number): number {
  const node = clamp(Math.floor(place), 1, values.length - 3);
  const u = clamp(place - node, -1, 2);
  const bends =
    (2 - u) * (values[node - 1] - 2 * values[node] + values[node + 1]) +
    (1 + u) * (values[node] - 2 * values[node + 1] + values[node + 2]);
  return (1 - u) * values[node] + u * values[node + 1] - (u * (1 - u) * bends) / 6;
}

/** Discounted to today, as shares of the problem's level. */
export class Values {
  /** Floats from one column to the next. */
  readonly stride: number;
  readonly floats: Float32Array;
  private readonly blend: Float64Array;

  constructor(
    readonly columns: Columns,
    readonly heights: Heights,
    private readonly sign: number,
  ) {
    this.stride = heights.count + COLUMN_GAP;
    this.floats = new Float32Array(columns.count * this.stride + COLUMN_GAP);
    this.blend = new Float64Array(heights.count);
  }

  /** By column, the lowest price for a `sign` of 1 and the highest for −1, over e to the height. */
  leaders(): Float32Array {
    const { columns, heights, sign } = this;
    return new Float32Array(columns.count).map((_, column) => {
      const spreads = columns.spreadsAt(column);
      let leading = 0;
      for (const spread of spreads) if (sign * spread < sign * leading) leading = spread;
      return exp(leading - dot(spreads, heights.weights));
    });
  }

  /** On the same nodes. */
  zeros(): Values {
    return new Values(this.columns, this.heights, this.sign);
  }

  /** Where a column's lowest node is in `floats`. */
  startOf(column: number): number {
    return COLUMN_GAP + column * this.stride;
  }

  /** Linear between columns, and cubic along them. */
  at(spreads: Vector, height: number): number {
    return cubicAt(this.blended(spreads), (height - this.heights.lowest) / this.heights.spacing);
  }

  /** The same values on other nodes. `means` are the prices' logarithms that heights are measured from. */
  movedTo(columns: Columns, heights: Heights, means: Vector): Values {
    const moved = new Values(columns, heights, this.sign);
    const { lowest, spacing, weights } = this.heights;
    const tilt = weights.map((weight, i) => weight - heights.weights[i]);
    const [offset, perNode] = [heights.lowest - lowest - dot(spreadsOf(means), tilt), heights.spacing / spacing];
    for (let column = 0; column < columns.count; column++) {
      const spreads = columns.spreadsAt(column);
      const blend = this.blended(spreads);
      const first = (offset + dot(spreads, tilt)) / spacing;
      const start = moved.startOf(column);
      for (let node = -1; node <= heights.count; node++)
        moved.floats[start + node] = cubicAt(blend, first + node * perNode);
    }
    return moved;
  }

  /** A column of values for any spreads, valid until the next call. */
  private blended(spreads: Vector): Float64Array {
    const { blend, floats } = this;
    let whole = 0;
    // A running mean, as a corner may be missing.
    blend.fill(0);
    this.columns.forEachCorner(spreads, (column, weight) => {
      const start = this.startOf(column);
      const share = weight / (whole += weight);
      for (let node = 0; node < blend.length; node++) blend[node] += share * (floats[start + node] - blend[node]);
    });
    return blend;
  }
}
