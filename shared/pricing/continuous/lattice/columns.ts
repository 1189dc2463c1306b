// The lattice's columns: the points within an ellipsoid at which every spread is a whole number of nodes.
import { square } from '../../../numerics/elementary.js';
import { choleskyOf, dot, type Square, type Vector } from '../../../numerics/vectors.js';
import { movesOf } from './moves.js';

/** The spreads within `radius` standard deviations of a `centre`. */
export interface Ellipsoid {
  readonly centre: Vector;
  readonly covariance: Square;
  readonly radius: number;
}

/** A smaller weight is rounding. */
const LEAST_WEIGHT = 1e-9;

/** The places of an ellipsoid's points, in order, in a box with these `strides` that holds the origin at `origin`. */
function placesIn(region: Ellipsoid, spacing: number, strides: Vector, origin: number): Int32Array {
  const { centre, covariance, radius } = region;
  const factor = choleskyOf(covariance) as Square;
  const normals = centre.map(() => 0);
  const places: number[] = [];
  function fill(axis: number, room: number, place: number): void {
    normals[axis] = 0;
    const [middle, deviation] = [centre[axis] + dot(factor[axis], normals), factor[axis][axis]];
    const reach = deviation * Math.sqrt(Math.max(room, 0));
    for (let node = Math.ceil((middle - reach) / spacing); node * spacing <= middle + reach; node++) {
      normals[axis] = (node * spacing - middle) / deviation;
      if (axis === centre.length - 1) places.push(place + node);
      else fill(axis + 1, room - square(normals[axis]), place + node * strides[axis]);
    }
  }
  fill(0, square(radius), origin);
  return Int32Array.from(places);
}

export class Columns {
  readonly count: number;
  /** A box around the ellipsoid with a node to spare: its first nodes, its sides, and at each place a column or −1. */
  private readonly lows: Int32Array;
  private readonly sides: Int32Array;
  private readonly strides: Int32Array;
  private readonly box: Int32Array;
  /** By column. */
  private readonly places: Int32Array;
  /** Lattices have up to a million columns, so these are reused. */
  private readonly spreads: number[];
  private readonly rests: number[];

  constructor(
    region: Ellipsoid,
    readonly spacing: number,
  ) {
    const { centre, covariance, radius } = region;
    const reaches = covariance.map((row, i) => radius * Math.sqrt(row[i]));
    this.lows = Int32Array.from(centre, (middle, i) => Math.floor((middle - reaches[i]) / spacing) - 1);
    this.sides = this.lows.map((low, i) => Math.ceil((centre[i] + reaches[i]) / spacing) + 2 - low);
    this.strides = this.sides.map((_, i) => this.sides.slice(i + 1).reduce((a, b) => a * b, 1));
    this.box = new Int32Array(this.sides[0] * this.strides[0]).fill(-1);
    this.places = placesIn(region, spacing, [...this.strides], -this.shiftOf([...this.lows]));
    this.places.forEach((place, column) => (this.box[place] = column));
    this.count = this.places.length;
    [this.spreads, this.rests] = [[...centre], [...centre]];
  }

  /** Valid until the next call. */
  spreadsAt(column: number): Vector {
    const { spreads, places, strides, sides, lows, spacing } = this;
    for (let i = 0; i < spreads.length; i++) {
      spreads[i] = ((((places[column] / strides[i]) | 0) % sides[i]) + lows[i]) * spacing;
    }
    return spreads;
  }

  /**
   * For each column, `stride` times those that each move leads to, up and down in turn. A move that would leave the
   * ellipsoid either way is not made at all, which is exact where values are linear. Nor then are those of negative
   * variance, which would make waves grow without it.
   */
  neighbours(stride: number, variances: Vector): Int32Array {
    const { box, places, count } = this;
    const shifts = Int32Array.from(movesOf(this.sides.length), (move) => this.shiftOf(move));
    const found = new Int32Array(2 * shifts.length * count);
    for (let column = 0, at = 0; column < count; column++) {
      const place = places[column];
      let isAtEdge = false;
      for (const shift of shifts) isAtEdge ||= this.leaves(place, shift);
      for (let move = 0; move < shifts.length; move++) {
        const shift = isAtEdge && (variances[move] < 0 || this.leaves(place, shifts[move])) ? 0 : shifts[move];
        found[at++] = stride * box[place + shift];
        found[at++] = stride * box[place - shift];
      }
    }
    return found;
  }

  /** For each column, those that a `move` leads to if it is made each of some ascending `times`; −1 beyond the edge. */
  destinations(move: Vector, times: Vector): Int32Array {
    const { box, places, count } = this;
    const shift = this.shiftOf(move);
    const found = new Int32Array(times.length * count);
    for (let column = 0, at = 0; column < count; column++) {
      let [place, made] = [places[column], 0];
      for (const wanted of times) {
        for (; made < wanted && box[place] >= 0; made++) place += shift;
        found[at++] = box[place];
      }
    }
    return found;
  }

  /**
   * Writes the corners of the simplex around some spreads (Kuhn, 1960), which no ridge cuts, to `columns` from the index
   * `first`, and their `shares` likewise. Those outside the ellipsoid are left out, and the others make up for them.
   */
  findCorners(spreads: Vector, columns: Int32Array, shares: Float32Array, first: number): void {
    const { rests, lows, sides, strides, box, spacing } = this;
    let place = 0;
    for (let i = 0; i < rests.length; i++) {
      const nodes = spreads[i] / spacing - lows[i];
      if (!(nodes >= 0 && nodes < sides[i] - 1)) return;
      place += Math.floor(nodes) * strides[i];
      rests[i] = nodes - Math.floor(nodes);
    }
    let end = first;
    let whole = 0;
    // Each next corner lies along the axis with the largest rest.
    for (let last = 1; last > 0;) {
      let axis = 0;
      for (let i = 1; i < rests.length; i++) if (rests[i] > rests[axis]) axis = i;
      if (box[place] >= 0 && last - rests[axis] > LEAST_WEIGHT) {
        columns[end] = box[place];
        whole += shares[end++] = last - rests[axis];
      }
      last = rests[axis];
      rests[axis] = 0;
      place += strides[axis];
    }
    for (let corner = first; corner < end; corner++) shares[corner] /= whole;
  }

  /** What a move adds to a place in the box. */
  private shiftOf(move: Vector): number {
    return dot(move, [...this.strides]);
  }

  private leaves(place: number, shift: number): boolean {
    return this.box[place + shift] < 0 || this.box[place - shift] < 0;
  }
}
