// An option's values at a lattice's nodes at one time, and between them.
import { arena, kernels } from '../../../kernels/paths.js';
import { exp } from '../../../numerics/elementary.js';
import { dot, type Vector } from '../../../numerics/vectors.js';
import type { Columns } from './columns.js';
import type { Heights } from './extent.js';
import { spreadsOf } from './law.js';

/** The floats before each column. The kernel keeps a value beyond each end there, and they keep columns aligned. */
export const COLUMN_GAP = 4;

const BYTES = Float32Array.BYTES_PER_ELEMENT;

/** Columns of values to be read, anywhere within a lattice. Heights are in its nodes, from its lowest. */
interface Reading {
  readonly columns: Pick<Columns, 'count' | 'spreadsAt'>;
  /** Each has `count` values, and starts `stride` floats after the last. */
  readonly count: number;
  readonly stride: number;
  firstHeight(spreads: Vector): number;
  readonly perValue: number;
}

/** Discounted to today, as shares of the problem's level. */
export class Values {
  /** Floats from one column to the next. */
  readonly stride: number;
  readonly floats: Float32Array;

  constructor(
    readonly columns: Columns,
    readonly heights: Heights,
    private readonly sign: number,
  ) {
    this.stride = heights.count + COLUMN_GAP;
    this.floats = new Float32Array(columns.count * this.stride + COLUMN_GAP);
  }

  /** By column, the lowest price for a `sign` of 1 and the highest for −1, over e to the height. */
  leaders(): Float32Array {
    const { columns, heights, sign } = this;
    const found = new Float32Array(columns.count);
    for (let column = 0; column < columns.count; column++) {
      const spreads = columns.spreadsAt(column);
      let leading = 0;
      for (const spread of spreads) leading = Math.min(leading, sign * spread);
      found[column] = exp(sign * leading - dot(spreads, heights.weights));
    }
    return found;
  }

  /** On the same nodes. */
  zeros(): Values {
    return new Values(this.columns, this.heights, this.sign);
  }

  /** Where a column's lowest node is in `floats`. */
  startOf(column: number): number {
    return COLUMN_GAP + column * this.stride;
  }

  at(spreads: Vector, height: number): number {
    const { lowest, spacing } = this.heights;
    const found = new Float32Array(1);
    const columns = { count: 1, spreadsAt: () => spreads };
    this.read({ columns, count: 1, stride: 1, firstHeight: () => (height - lowest) / spacing, perValue: 0 }, found);
    return found[0];
  }

  /** The same values on other nodes. `means` are the prices' logarithms that heights are measured from. */
  movedTo(columns: Columns, heights: Heights, means: Vector): Values {
    const moved = new Values(columns, heights, this.sign);
    const { lowest, spacing, weights } = this.heights;
    const tilt = weights.map((weight, i) => weight - heights.weights[i]);
    const beyondLowest = heights.lowest - heights.spacing - lowest - dot(spreadsOf(means), tilt);
    const firstHeight = (spreads: Vector): number => (beyondLowest + dot(spreads, tilt)) / spacing;
    this.read(
      { columns, count: heights.count + 2, stride: moved.stride, firstHeight, perValue: heights.spacing / spacing },
      moved.floats.subarray(COLUMN_GAP - 1),
    );
    return moved;
  }

  /** Linear between columns, and cubic along them. */
  private read({ columns, count, stride, firstHeight, perValue }: Reading, into: Float32Array): void {
    const corners = this.heights.weights.length;
    const [offsets, shares] = [new Int32Array(corners * columns.count), new Float32Array(corners * columns.count)];
    const firsts = new Float32Array(columns.count);
    for (let column = 0; column < columns.count; column++) {
      const spreads = columns.spreadsAt(column);
      this.columns.findCorners(spreads, offsets, shares, corners * column);
      firsts[column] = firstHeight(spreads);
    }
    for (let i = 0; i < offsets.length; i++) offsets[i] = this.startOf(offsets[i]) * BYTES;
    arena.scope(() => {
      const to = arena.allocate(into.byteLength);
      kernels.readColumns(
        arena.store(this.floats),
        this.heights.count,
        arena.allocate(this.stride * BYTES),
        corners,
        arena.store(offsets),
        arena.store(shares),
        arena.store(firsts),
        perValue,
        to,
        columns.count,
        count,
        stride * BYTES,
      );
      into.set(arena.float32(to, into.length));
    });
  }
}
