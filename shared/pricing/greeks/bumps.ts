import type { Market } from '../../market/market.js';
import type { Curve } from '../../numerics/curve.js';
import { clamp } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';

/** A market moved up and down in one kind of parameter. */
export interface Bump {
  readonly markets: readonly [Market, Market];
  /** The distance from down to up, for each asset or for the whole market. */
  readonly sizes: readonly number[];
  readonly perAsset: boolean;
}

/** A curve shifted both ways. One that is nowhere negative stays so, as some models need. */
function shifted(curve: Curve, size: number): { up: Curve; down: Curve; size: number } {
  const lowest = Math.min(...curve.values);
  const fall = lowest < 0 ? size : Math.min(size, lowest);
  return { up: curve.map((x) => x + size), down: curve.map((x) => x - fall), size: size + fall };
}

/**
 * Bumps of spots, volatilities and the rate. Each is about 2% of what matters to the price: small enough that a central
 * difference is the derivative, and large enough to stand clear of float32's rounding.
 */
export function bumpsOf({ model: { market, proportional }, timeline: { maturity }, level }: Problem): Bump[] {
  const steps = market.spots.map((spot, i) => {
    const move = 0.02 * market.volatilities[i].at(0) * Math.sqrt(maturity);
    return proportional ? spot * clamp(move, 1e-3, 0.01) : Math.max(move, 1e-3 * (Math.abs(spot) || level));
  });
  const spots = (sign: number): Market => ({ ...market, spots: market.spots.map((spot, i) => spot + sign * steps[i]) });
  const volatilities = market.volatilities.map((curve) =>
    shifted(curve, Math.max(0.02 * curve.at(0), 1e-3 * (proportional ? 1 : level))),
  );
  const rate = shifted(market.rate, Math.min(0.01, 1e-3 / maturity));
  const side = (name: 'up' | 'down'): Market => ({ ...market, volatilities: volatilities.map((both) => both[name]) });
  return [
    { markets: [spots(1), spots(-1)], sizes: steps.map((step) => 2 * step), perAsset: true },
    { markets: [side('up'), side('down')], sizes: volatilities.map(({ size }) => size), perAsset: true },
    {
      markets: [
        { ...market, rate: rate.up },
        { ...market, rate: rate.down },
      ],
      sizes: [rate.size],
      perAsset: false,
    },
  ];
}
