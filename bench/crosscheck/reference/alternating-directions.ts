// Finite differences in two dimensions: x is the logarithm of a price, and y a factor that sets its volatility or the
// rate. Values are stored with x running fastest.

/** The equation's coefficients at one level of y. */
export interface Coefficients {
  readonly rate: number;
  readonly xDrift: number;
  readonly xVariance: number;
  readonly yDrift: number;
  readonly yVariance: number;
  readonly covariance: number;
}

/** The weight of the implicit part, for which the scheme is stable with any covariance (in 't Hout and Welfert, 2009). */
const IMPLICIT = 0.5 + Math.sqrt(3) / 6;

type Stencil = readonly [below: number, here: number, above: number];

/** Of drift × slope + variance × curvature / 2, on uneven nodes. At an end there is only an inward drift. */
export function stencilAt(nodes: Float64Array, i: number, drift: number, variance: number): Stencil {
  const [down, up] = [nodes[i] - nodes[i - 1], nodes[i + 1] - nodes[i]];
  const below =
    i === 0 ? 0 : i === nodes.length - 1 ? Math.max(-drift, 0) / down : (variance - drift * up) / (down * (down + up));
  const above =
    i === nodes.length - 1 ? 0 : i === 0 ? Math.max(drift, 0) / up : (variance + drift * down) / (up * (down + up));
  return [below, -below - above, above];
}

/** The part of the equation along one axis: a tridiagonal matrix whose neighbours are `stride` apart. */
class LineOperator {
  private readonly below: Float64Array;
  private readonly here: Float64Array;
  private readonly above: Float64Array;
  private readonly ratios: Float64Array;

  constructor(
    private readonly size: number,
    private readonly stride: number,
    stencil: (node: number) => Stencil,
  ) {
    [this.below, this.here, this.above, this.ratios] = Array.from({ length: 4 }, () => new Float64Array(size));
    for (let node = 0; node < size; node++) [this.below[node], this.here[node], this.above[node]] = stencil(node);
  }

  apply(values: Float64Array): Float64Array {
    const { size, stride, below, here, above } = this;
    const result = new Float64Array(size);
    for (let node = 0; node < size; node++) {
      let total = here[node] * values[node];
      if (node >= stride) total += below[node] * values[node - stride];
      if (node < size - stride) total += above[node] * values[node + stride];
      result[node] = total;
    }
    return result;
  }

  /** Solves new = values + weight × (operator(new) − explicit) in place, by Thomas's algorithm. */
  makeImplicit(values: Float64Array, explicit: Float64Array, weight: number): void {
    const { size, stride, below, here, above, ratios } = this;
    for (let node = 0; node < size; node++) {
      const before = node >= stride ? node - stride : node;
      const inverse = 1 / (1 - weight * (here[node] + below[node] * ratios[before]));
      ratios[node] = weight * above[node] * inverse;
      values[node] = (values[node] + weight * (below[node] * values[before] - explicit[node])) * inverse;
    }
    for (let node = size - stride - 1; node >= 0; node--) values[node] += ratios[node] * values[node + stride];
  }
}

export class Equation {
  private readonly lines: readonly LineOperator[];
  private readonly coefficients: readonly Coefficients[];

  constructor(
    private readonly x: Float64Array,
    private readonly y: Float64Array,
    coefficientsAt: (y: number) => Coefficients,
  ) {
    this.coefficients = Array.from(y, coefficientsAt);
    const size = x.length * y.length;
    const alongX = new LineOperator(size, 1, (node) => {
      const { xDrift, xVariance, rate } = this.coefficients[Math.floor(node / x.length)];
      const [below, here, above] = stencilAt(x, node % x.length, xDrift, xVariance);
      return [below, here - rate, above];
    });
    const alongY = new LineOperator(size, x.length, (node) => {
      const row = Math.floor(node / x.length);
      return stencilAt(y, row, this.coefficients[row].yDrift, this.coefficients[row].yVariance);
    });
    this.lines = [alongX, alongY];
  }

  /** One step back by Hundsdorfer and Verwer's scheme: a prediction, then a correction to second order. */
  stepBack(values: Float64Array, dt: number): Float64Array {
    const start = this.ratesOfChange(values);
    const [predicted, corrected] = [values.slice(), values.slice()];
    for (let node = 0; node < values.length; node++) predicted[node] += dt * start.total[node];
    this.lines.forEach((line, axis) => line.makeImplicit(predicted, start.alongAxes[axis], IMPLICIT * dt));
    const end = this.ratesOfChange(predicted);
    for (let node = 0; node < values.length; node++)
      corrected[node] += (dt / 2) * (start.total[node] + end.total[node]);
    this.lines.forEach((line, axis) => line.makeImplicit(corrected, end.alongAxes[axis], IMPLICIT * dt));
    return corrected;
  }

  private ratesOfChange(values: Float64Array): { alongAxes: Float64Array[]; total: Float64Array } {
    const { x, y } = this;
    const [alongX, alongY] = this.lines.map((line) => line.apply(values));
    const total = new Float64Array(values.length);
    for (let node = 0; node < total.length; node++) total[node] = alongX[node] + alongY[node];
    for (let row = 1; row < y.length - 1; row++) {
      const weight = this.coefficients[row].covariance / (y[row + 1] - y[row - 1]);
      for (let i = 1, node = row * x.length + 1; i < x.length - 1; i++, node++) {
        const slopeAbove = values[node + x.length + 1] - values[node + x.length - 1];
        const slopeBelow = values[node - x.length + 1] - values[node - x.length - 1];
        total[node] += (weight * (slopeAbove - slopeBelow)) / (x[i + 1] - x[i - 1]);
      }
    }
    return { alongAxes: [alongX, alongY], total };
  }
}
