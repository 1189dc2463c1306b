// A lattice over a law's factors, and the expectation from one date back to another.
import { Box } from './box.js';
import { alongLines, jumpCounts, jumpKernel, normalKernel, splitAlongLines } from './kernels.js';
import type { Drop, Jumps, Law } from './laws.js';
import type { Matrix } from './terms.js';

/** Standard deviations that a box spans on each side, for a bounded payoff. */
const REACH = 5.3;
/** A payoff like S² has its mass further out by this many times the logarithm's own standard deviation. */
const PAYOFF_POWER = 2;
/** Standard deviations added for cash dividends, which lengthen the lower tail. */
const DROP_REACH = 1;
/** Cells added to every box, for the differences that are taken near its edge. */
const MARGIN = 3;
/** A factor with less than this share of its variance unexplained by the others gets no axis. */
const SINGULAR_SHARE = 1e-10;

/** The columns of Cholesky's factor that are not zero, each with the row of its pivot. */
function choleskyColumns(covariance: Matrix): { pivot: number; column: number[] }[] {
  const columns: { pivot: number; column: number[] }[] = [];
  covariance.forEach((row, pivot) => {
    const rest = row.map((entry, i) => columns.reduce((left, { column }) => left - column[i] * column[pivot], entry));
    if (rest[pivot] <= SINGULAR_SHARE * row[pivot]) return;
    columns.push({ pivot, column: rest.map((entry) => entry / Math.sqrt(rest[pivot])) });
  });
  return columns;
}

/** The covariance that the axes make round. Jumps move one factor at a time, so then each axis must be a factor. */
function shapeOf({ covariance, jumps }: Law, horizon: number): Matrix {
  const gaussian = covariance(0, horizon);
  if (jumps.length === 0) return gaussian;
  return jumps.map(({ intensity, mean, variance }, i) =>
    jumps.map((_, j) => (i === j ? gaussian[i][i] + horizon * intensity * (mean ** 2 + variance) : 0)),
  );
}

export function countAxes(law: Law, horizon: number): number {
  return choleskyColumns(shapeOf(law, horizon)).length;
}

export class Lattice {
  /** What one cell along each axis adds to the factors. */
  private readonly axes: readonly { pivot: number; column: number[] }[];
  /** In cells, for each axis. */
  private readonly jumps: readonly Jumps[];
  private readonly deviations: number;

  constructor(
    private readonly law: Law,
    horizon: number,
    cellsPerDeviation: number,
  ) {
    const shape = shapeOf(law, horizon);
    this.axes = choleskyColumns(shape).map(({ pivot, column }) => ({
      pivot,
      column: column.map((entry) => entry / cellsPerDeviation),
    }));
    this.jumps = this.axes.flatMap(({ pivot, column }) => {
      const [jumps, cell] = [law.jumps[pivot], column[pivot]];
      return jumps ? [{ ...jumps, mean: jumps.mean / cell, variance: jumps.variance / cell ** 2 }] : [];
    });
    this.deviations =
      REACH +
      (law.drops.length > 0 ? DROP_REACH : 0) +
      (law.isLogarithmic ? PAYOFF_POWER * Math.sqrt(Math.max(...shape.flat())) : 0);
  }

  /** The nodes that paths can reach by this time. */
  boxAt(time: number): Box {
    if (time === 0) return new Box(this.axes.map(() => 0));
    const reaches = this.covarianceInCells(0, time).map((row, axis) => {
      const { intensity, mean, variance } = this.jumps[axis] ?? { intensity: 0, mean: 0, variance: 0 };
      const afterJumps = jumpCounts(intensity * time).map(({ count, chance }) => {
        const deviationsSquared = this.deviations ** 2 + 2 * Math.log(chance);
        if (deviationsSquared < 0) return 0;
        return count * Math.abs(mean) + Math.sqrt(deviationsSquared * (row[axis] + count * variance));
      });
      return Math.ceil(Math.max(...afterJumps)) + MARGIN;
    });
    return new Box(reaches);
  }

  /** The prices at a position, which need not be a node's, in an array that is used again for the next. */
  pricesAt(time: number, drop?: Drop): (position: Float64Array) => Float64Array {
    const priceOf = this.law.pricesAt(time);
    const prices = new Float64Array(this.law.assets);
    if (time === 0) return () => prices.map((_, asset) => priceOf(asset, this.law.start?.[asset] ?? 0));
    return (position) => {
      for (let asset = 0; asset < prices.length; asset++)
        prices[asset] = priceOf(asset, this.factorAt(position, asset, drop));
      return prices;
    };
  }

  /** Where a drop takes a position. */
  afterDrop(position: Float64Array, drop: Drop): number[] {
    const factors = [];
    for (let asset = 0; asset < this.law.assets; asset++) factors.push(this.factorAt(position, asset, drop));
    return this.inCells(factors);
  }

  /** From each state's values on the box of time `to`, their discounted expectations on the box of time `from`. */
  rollBack(values: readonly Float64Array[], from: number, to: number): Float64Array[] {
    const lines = splitAlongLines(this.covarianceInCells(from, to));
    const means = from === 0 && this.law.start ? alongLines(this.inCells(this.law.start), lines) : [];
    const diffusion = lines.map(({ direction, variance }, i) => ({
      direction,
      kernel: normalKernel(means[i] ?? 0, variance),
    }));
    const jumps = this.jumps.map((jumps, axis) => ({
      direction: this.axes.map((_, other) => Number(other === axis)),
      kernel: jumpKernel(jumps, to - from),
    }));
    const [inner, outer] = [this.boxAt(from), this.boxAt(to)];
    return values.map((ofState) => {
      let expected = ofState;
      for (const { direction, kernel } of [...diffusion, ...jumps])
        expected = outer.convolve(expected, direction, kernel);
      return outer.crop(expected, inner, this.law.discount(from, to));
    });
  }

  private factorAt(position: Float64Array, asset: number, drop?: Drop): number {
    const { axes } = this;
    let factor = 0;
    for (let axis = 0; axis < axes.length; axis++) factor += axes[axis].column[asset] * position[axis];
    return drop ? drop.factorAfter(asset, factor) : factor;
  }

  /** A move of the factors in cells, by forward substitution. */
  private inCells(move: readonly number[]): number[] {
    const cells: number[] = [];
    for (const { pivot, column } of this.axes) {
      const explained = cells.reduce((total, count, axis) => total + count * this.axes[axis].column[pivot], 0);
      cells.push((move[pivot] - explained) / column[pivot]);
    }
    return cells;
  }

  private covarianceInCells(from: number, to: number): Matrix {
    const rows = this.law.covariance(from, to).map((row) => this.inCells(row));
    return this.axes.map((_, axis) => this.inCells(rows.map((row) => row[axis])));
  }
}
