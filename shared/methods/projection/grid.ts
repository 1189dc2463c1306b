// The projected equation's finite differences (section 3.2).
import { clamp, square, sum, tabulate } from '../../numerics/elementary.js';
import { Polynomial } from '../../numerics/polynomial.js';
import type { Frame } from './frame.js';
import type { Slice } from './slices.js';

/** Cells between the grid's nodes. A power of two, so that tables can take every second or fourth node. */
export const CELLS = 1024;

/** The nodes lie evenly in y / sqrt(width² + y²) up to this, which is about 14 widths out. Further thins the middle. */
export const OUTERMOST = 0.9975;

/** Coordinates closer than this are not told apart by float32 paths. */
const RESOLUTION = 1e-5;

/** How far a fit goes on along its tangents, in spans of its points. Further follows the trend, and trusts it more. */
const TANGENT_SPANS = 2;

/** The least variance of a fit, as a share of its points' least. Lower follows the fit, nearer to an ill-posed equation. */
const VARIANCE_FLOOR = 1 / 4;

/**
 * The grid's width in standard deviations at maturity. Wider resolves the tails, and narrower the money. The limits
 * keep nodes apart in float32, and the exponential of the last one finite.
 */
const WIDTH = { deviations: 3, least: 10 * RESOLUTION, mostLogarithmic: 5 };

/** The cubic through a slice's values (section 3.1.2). It goes on along its tangents for a while, and then flat. */
export function extend(coordinates: readonly number[], values: readonly number[]): (coordinate: number) => number {
  const [low, high] = [coordinates[0], coordinates[coordinates.length - 1]];
  const span = high - low;
  const fit = Polynomial.fit(coordinates, values, span > RESOLUTION ? 3 : 0);
  const slope = fit.derivative();
  return (coordinate) => {
    const inside = clamp(coordinate, low, high);
    return fit.at(inside) + slope.at(inside) * clamp(coordinate - inside, -TANGENT_SPANS * span, TANGENT_SPANS * span);
  };
}

/** A slice's variance at any coordinate, kept from falling to where the equation is ill-posed. */
export function varianceCurve({ coordinates, variances }: Slice): (coordinate: number) => number {
  const fitted = extend(coordinates, variances);
  const floor = Math.min(...variances) * VARIANCE_FLOOR;
  return (coordinate) => Math.max(fitted(coordinate), floor);
}

/** The annual rates at which each node passes to the one below and the one above. */
interface Rates {
  readonly down: Float64Array;
  readonly up: Float64Array;
}

/** Nodes that are dense around the basket's forward and thin out towards either side, where values are linear. */
export class Grid {
  /** About three standard deviations of the coordinate at maturity. */
  readonly width: number;
  /** Each node's place on the frame's axis. The middle node is the forward. */
  readonly places: Float64Array;
  private readonly rates: Rates[];
  private readonly ratios = new Float64Array(CELLS + 1);

  constructor(
    frame: Frame,
    private readonly slices: readonly Slice[],
  ) {
    const total = sum(slices.map(({ from, to, variances }) => ((to - from) * sum(variances)) / variances.length));
    const widest = frame.logarithmic ? WIDTH.mostLogarithmic : Infinity;
    this.width = clamp(WIDTH.deviations * Math.sqrt(total), WIDTH.least, widest);
    const coordinates = tabulate(CELLS + 1, (node) => {
      const position = OUTERMOST * ((2 * node) / CELLS - 1);
      return (this.width * position) / Math.sqrt(1 - square(position));
    });
    this.places = Float64Array.from(coordinates, (coordinate) => frame.placeOf(coordinate));
    this.rates = slices.map((slice) => this.ratesOf(frame, slice, coordinates));
  }

  /** Takes values that are discounted to today back from `time + dt` to `time`, by one backward Euler step. */
  stepBack(values: Float64Array, time: number, dt: number): void {
    const period = this.slices.findLastIndex(({ from }, i) => i === 0 || from <= time + dt / 2);
    const { down, up } = this.rates[period];
    const { ratios } = this;
    // Thomas' algorithm. The end nodes keep their values.
    for (let node = 1; node < CELLS; node++) {
      const below = dt * down[node];
      const above = dt * up[node];
      const perPivot = 1 / (1 + above + below * (1 - ratios[node - 1]));
      ratios[node] = above * perPivot;
      values[node] = (values[node] + below * values[node - 1]) * perPivot;
    }
    for (let node = CELLS - 1; node > 0; node--) values[node] += ratios[node] * values[node + 1];
  }

  /** The change in values for a unit change of place. */
  slopeAt(values: Float64Array, node: number): number {
    const below = Math.max(node - 1, 0);
    const above = Math.min(node + 1, CELLS);
    return (values[above] - values[below]) / (this.places[above] - this.places[below]);
  }

  /** Central differences, with as much more variance as keeps both rates from going negative. */
  private ratesOf(frame: Frame, slice: Slice, coordinates: readonly number[]): Rates {
    const { places } = this;
    const [varianceAt, driftAt] = [varianceCurve(slice), extend(slice.coordinates, slice.drifts)];
    const [down, up] = [new Float64Array(CELLS + 1), new Float64Array(CELLS + 1)];
    for (let node = 1; node < CELLS; node++) {
      const [below, above] = [places[node] - places[node - 1], places[node + 1] - places[node]];
      const stretch = frame.stretchAt(places[node]);
      const drift = driftAt(coordinates[node]) * stretch;
      const variance = Math.max(varianceAt(coordinates[node]) * square(stretch), drift * above, -drift * below);
      down[node] = (variance - drift * above) / (below * (below + above));
      up[node] = (variance + drift * below) / (above * (below + above));
    }
    return { down, up };
  }
}
