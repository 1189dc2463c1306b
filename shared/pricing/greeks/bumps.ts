import { marketOf, type Market, type Quotes } from '../../market/market.js';
import { clamp } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';

/** A market moved up and down in one kind of parameter. */
export interface Bump {
  readonly markets: readonly [Market, Market];
  /** The distance from down to up, for each asset or for the whole market. */
  readonly sizes: readonly number[];
  readonly perAsset: boolean;
}

/** How far to move figures down, where they move up by `rise`. Those that are not negative stay so, as some models need. */
function fallOf(lowest: number, rise: number): number {
  return lowest < 0 ? rise : Math.min(rise, lowest);
}

/**
 * Bumps of spots, quoted volatilities and the rate. Each is about 2% of what matters to the price: small enough that a
 * central difference is the derivative, and large enough to stand clear of float32's rounding.
 */
export function bumpsOf({ model: { market, proportional }, timeline: { maturity }, level }: Problem): Bump[] {
  const moved = (changes: Partial<Quotes>): Market => marketOf({ ...market, ...changes });
  const steps = market.spots.map((spot, i) => {
    const move = 0.02 * market.volatilities[i].at(0) * Math.sqrt(maturity);
    return proportional ? spot * clamp(move, 1e-3, 0.01) : Math.max(move, 1e-3 * (Math.abs(spot) || level));
  });
  const spots = (sign: number): Market => moved({ spots: market.spots.map((spot, i) => spot + sign * steps[i]) });

  const rises = market.volatilities.map((curve) => Math.max(0.02 * curve.at(0), 1e-3 * (proportional ? 1 : level)));
  const falls = rises.map((rise, i) => fallOf(market.volatilityQuotes[i].lowest, rise));

  const rateRise = Math.min(0.01, 1e-3 / maturity);
  const rateFall = fallOf(Math.min(...market.interest.values), rateRise);
  const rate = (shift: number): Market => moved({ interest: market.interest.map((x) => x + shift) });
  return [
    { markets: [spots(1), spots(-1)], sizes: steps.map((step) => 2 * step), perAsset: true },
    {
      markets: [moved({ volatilityShifts: rises }), moved({ volatilityShifts: falls.map((fall) => -fall) })],
      sizes: rises.map((rise, i) => rise + falls[i]),
      perAsset: true,
    },
    { markets: [rate(rateRise), rate(-rateFall)], sizes: [rateRise + rateFall], perAsset: false },
  ];
}
