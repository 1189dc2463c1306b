// Black's (1976) formula, in units of the forward. A deviation is volatility × √time.
import { exp, log, square } from '../numerics/elementary.js';

const normalDensity = (x: number): number => exp(-square(x) / 2) / Math.sqrt(2 * Math.PI);

/** The series loses digits beyond this, and the continued fraction needs more terms within it. */
const SERIES_REACH = 3;
const FRACTION_TERMS = 40;

/** P(Z > x), to about 13 digits however small it is: Marsaglia's (2004) series, or Laplace's continued fraction. */
export function normalTail(x: number): number {
  if (x < 0) return 1 - normalTail(-x);
  if (x < SERIES_REACH) {
    let total = x;
    for (let term = x, odd = 3; term > 1e-17; odd += 2) total += term *= (x * x) / odd;
    return 0.5 - normalDensity(x) * total;
  }
  let fraction = x;
  for (let term = FRACTION_TERMS; term > 0; term--) fraction = x + term / fraction;
  return normalDensity(x) / fraction;
}

/** What a call or a put is worth over its payoff at the forward: the price of the one that is out of the money. */
export function timeValue(strike: number, deviation: number): number {
  const distance = Math.abs(log(strike)) / deviation;
  const [near, far] = [normalTail(distance - deviation / 2), normalTail(distance + deviation / 2)];
  return strike < 1 ? strike * near - far : near - strike * far;
}

/** The slope of `timeValue` in the deviation. */
export function deviationVega(strike: number, deviation: number): number {
  return normalDensity(log(strike) / deviation - deviation / 2);
}

/** A time value that no deviation within these explains gets the nearer one. */
const DEVIATIONS = { least: 1e-6, most: 12 };
const MOST_ITERATIONS = 60;

/** Newton's method squares its error, so a step this small, relative to the deviation, leaves only rounding. */
const LAST_STEP = 1e-7;

/** Inverts `timeValue`, by Newton's method on its logarithm, within a bracket. */
export function impliedDeviation(strike: number, value: number, guess: number): number {
  let { least, most } = DEVIATIONS;
  if (!(value > 0)) return least;
  let deviation = guess;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const found = timeValue(strike, deviation);
    if (found < value) least = deviation;
    else most = deviation;
    const next = deviation + (log(value / found) * found) / deviationVega(strike, deviation);
    if (Math.abs(next - deviation) < LAST_STEP * deviation) return next;
    deviation = next > least && next < most ? next : Math.sqrt(least * most);
  }
  return deviation;
}
