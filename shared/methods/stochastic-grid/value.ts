// One date's value as a polynomial in the underlying, and that polynomial's expectation in closed form.
import { clamp, exp, pow } from '../../numerics/elementary.js';
import { momentsOf } from '../../numerics/moments.js';
import { Polynomial } from '../../numerics/polynomial.js';
import type { Complete, proto } from '../../shards/messages.js';

export type DateValue = Complete<proto.StochasticGridValue>;

/** With a larger deviation of its logarithm, the highest power takes its mean from beyond the grid's points. */
const WIDEST = 2;

/** Powers of a narrow variable nearly cancel; this much may, which leaves float64 six digits. */
const CANCELLATION = 1e-10;

/** Lower degrees are kept as wide as this one. Narrower would be nearer to linear, and cancel more. */
const LEAST_SIZING_DEGREE = 3;

/** Coordinates that differ by less than this, relatively, differ by float32's rounding. */
const ROUNDING = 1e-6;

/** A polynomial runs wild beyond its points, so no expectation is believed above this many times their largest value. */
const HEADROOM = 2;

/** With more excess kurtosis, as jumps give, the Gram-Charlier series is no density. */
const MOST_KURTOSIS = 4;

/**
 * Regresses values on `basis` powers of x = exp(rate × coordinate). For a logarithmic coordinate x is the underlying,
 * as in the paper, or the power of it nearest to that which is neither too wide nor too narrow. For any other x is as
 * narrow as can be, and so all but linear in the underlying.
 */
export function fitValue(coordinates: Float64Array, values: Float64Array, basis: number, isLog: boolean): DateValue {
  const { count, mean: centre, squares } = momentsOf(coordinates);
  const deviation = Math.sqrt(squares / count);
  // A logarithm's rounding is relative to 1 even where it is near 0.
  const rounding = ROUNDING * (Math.abs(centre) + (isLog ? 1 : 0));
  const degree = deviation > rounding ? Math.min(basis, count) - 1 : 0;
  const narrowest = pow(CANCELLATION, 1 / Math.max(degree, LEAST_SIZING_DEGREE));
  const wantedWidth = isLog ? deviation : 0;
  const rate = degree === 0 ? 0 : clamp(wantedWidth, narrowest, WIDEST / degree) / deviation;
  const xs = coordinates.map((coordinate) => exp(rate * (coordinate - centre)));
  const ceiling = HEADROOM * values.reduce((largest, value) => Math.max(largest, value), 0);
  return { centre, rate, coefficients: Polynomial.fit(xs, values, degree).expanded(), ceiling };
}

/**
 * The polynomial's expectation by the Gram-Charlier series, for which
 * E[exp(pY)] = exp(pκ₁ + p²κ₂/2) (1 + p³κ₃/6 + p⁴κ₄/24). The moments are those of log x.
 */
function bySeries(
  terms: readonly number[],
  mean: number,
  deviation: number,
  skewness: number,
  kurtosis: number,
): number {
  const variance = deviation * deviation;
  const third = (skewness * variance * deviation) / 6;
  const fourth = (kurtosis * variance * variance) / 24;
  const half = exp(variance / 2);
  // Successive powers' normal expectations have ratios that grow by exp(κ₂).
  let ratio = exp(mean) * half;
  let normal = 1;
  let total = terms[0];
  for (let p = 1; p < terms.length; p++) {
    normal *= ratio;
    ratio *= half * half;
    total += terms[p] * normal * (1 + p * p * p * (third + p * fourth));
  }
  return total;
}

/** The same under the distribution on three points, the mean among them, that has these moments. */
function byPoints(
  terms: readonly number[],
  mean: number,
  deviation: number,
  skewness: number,
  kurtosis: number,
): number {
  const polynomial = new Polynomial(terms);
  const valueAt = (standard: number): number => polynomial.at(exp(mean + deviation * standard));
  const half = Math.sqrt(Math.max(kurtosis + 3 - 0.75 * skewness * skewness, 1 + 0.25 * skewness * skewness));
  const [low, high, middle] = [skewness / 2 - half, skewness / 2 + half, valueAt(0)];
  return middle + ((valueAt(high) - middle) / high - (valueAt(low) - middle) / low) / (high - low);
}

/** Today's value of holding a path to the next exercise date, given the columns of `MOMENTS`. */
export function continuation(next: DateValue, moments: readonly Float32Array[], path: number): number {
  const { centre, rate, coefficients, ceiling } = next;
  const mass = moments[0][path];
  const mean = rate * (moments[1][path] - centre);
  const deviation = rate * moments[2][path];
  const skewness = moments[3][path];
  const kurtosis = moments[4][path];
  const expect = kurtosis > MOST_KURTOSIS ? byPoints : bySeries;
  const value = expect(coefficients, mean, deviation, skewness, kurtosis);
  return value > 0 ? mass * Math.min(value, ceiling) : 0;
}
