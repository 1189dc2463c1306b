// One period's local volatility: a cubic B-spline in the logarithm of price over forward, which is flat beyond its ends.
// Bounded local volatility keeps the implied wings within Lee's (2004) limits, whatever the quotes.
import { clamp, exp, log, tabulate } from '../../numerics/elementary.js';

/** See `LocalSmile` in local_volatility.proto. */
export interface LocalSmile {
  readonly expiry: number;
  readonly level: number;
  readonly coefficients: readonly number[];
}

/**
 * Knots are evenly spaced in asinh(z / `NEAR`), where z counts standard deviations at the expiry: closely within `NEAR`
 * of the forward, and ever more widely beyond. More pieces follow sharper smiles, and each costs a solve in every pass.
 */
const NEAR = 0.75;
const PIECES = { below: 10, above: 8, width: 0.35 };

export const COEFFICIENTS = PIECES.below + PIECES.above + 3;

/** Local volatility stays within these multiples of the level, and under `ceiling` over it. */
const BOUNDS = { least: 0.05, most: 12, ceiling: 3 };

export const asinh = (x: number): number => Math.sign(x) * log(Math.abs(x) + Math.sqrt(x * x + 1));
export const sinh = (x: number): number => (exp(x) - exp(-x)) / 2;

type Scale = Pick<LocalSmile, 'expiry' | 'level'>;

const nearOf = ({ expiry, level }: Scale): number => NEAR * level * Math.sqrt(expiry);

/** The log moneyness at a place that counts pieces from the lower end. */
function logMoneynessAt(scale: Scale, place: number): number {
  return nearOf(scale) * sinh((place - PIECES.below) * PIECES.width);
}

/** The log moneyness of both ends. */
export function endsOf(scale: Scale): [number, number] {
  return [logMoneynessAt(scale, 0), logMoneynessAt(scale, PIECES.below + PIECES.above)];
}

function boundsOf({ level }: Scale): [least: number, most: number] {
  return [BOUNDS.least * level, Math.min(BOUNDS.most * level, level + BOUNDS.ceiling)];
}

/** Coefficients whose spline is roughly a given function of the log moneyness. */
export function coefficientsNear(scale: Scale, volatilityAt: (logMoneyness: number) => number): number[] {
  const [least, most] = boundsOf(scale);
  return tabulate(COEFFICIENTS, (j) => {
    const volatility = clamp(volatilityAt(logMoneynessAt(scale, j - 1)), 2 * least, (most + scale.level) / 2);
    return log((volatility - least) / (most - volatility));
  });
}

/** Gives the local volatilities at fixed log moneynesses, for any coefficients. */
export function splineAt(
  scale: Scale,
  logMoneynesses: Float64Array,
): (coefficients: readonly number[]) => Float64Array {
  const [least, most] = boundsOf(scale);
  const pieces = PIECES.below + PIECES.above;
  const places = logMoneynesses.map((x) => clamp(asinh(x / nearOf(scale)) / PIECES.width + PIECES.below, 0, pieces));
  return (c) =>
    places.map((place) => {
      const j = Math.min(Math.floor(place), pieces - 1);
      const [t, s] = [place - j, 1 - (place - j)];
      const outer = c[j] * s * s * s + c[j + 3] * t * t * t;
      const inner = c[j + 1] * (4 - 3 * t * t * (1 + s)) + c[j + 2] * (4 - 3 * s * s * (1 + t));
      return least + (most - least) / (1 + exp(-(outer + inner) / 6));
    });
}
