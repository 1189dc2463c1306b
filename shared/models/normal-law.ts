// The exact law of a period's prices, for models that have a `law`: normal prices, or normal log prices.
import { perCurve, type Market } from '../market/market.js';
import { exp, expm1, square, sum, tabulate } from '../numerics/elementary.js';
import type { Model } from './model.js';

/** The standard deviation of each asset's shock in each piece of a period. Pieces are independent. */
export type ShockSizes = readonly (readonly number[])[];

/** The field that takes the `law` from a model that would have one without it, if any does. */
export function fieldAgainstLaw({ market }: Model): string | undefined {
  return market.discreteDividends.some((own) => own.length > 0) ? 'model.discreteDividends' : undefined;
}

/** Each asset's continuous growth from one time to another: the logarithm of its forward over its price. */
export function growthBetween({ rate, dividends }: Market, from: number, to: number): number[] {
  const interest = rate.integral(from, to);
  return perCurve(dividends, (dividend) => interest - dividend.integral(from, to));
}

/** The times strictly between two others at which any of the market's curves changes, ascending. */
export function knotsBetween({ rate, dividends, volatilities }: Market, from: number, to: number): number[] {
  const knots = [...new Set([rate, ...dividends, ...volatilities])].flatMap((curve) => curve.knots);
  return [...new Set(knots)].filter((knot) => from < knot && knot < to).sort((a, b) => a - b);
}

/** The shocks that make up the prices at `to`, or their logarithms, given those at `from`. */
export function shockSizes({ market, law }: Pick<Model, 'market' | 'law'>, from: number, to: number): ShockSizes {
  const edges = [from, ...knotsBetween(market, from, to), to];
  return edges.slice(1).map((end, piece) => {
    const start = edges[piece];
    const sizes = perCurve(market.volatilities, (curve) => curve.at(start) * Math.sqrt(end - start));
    if (law === 'lognormal') return sizes;
    // A shock to a price grows with the forward, within its piece and after it.
    const after = growthBetween(market, end, to);
    return growthBetween(market, start, end).map(
      (g, i) => sizes[i] * exp(after[i]) * (g === 0 ? 1 : Math.sqrt(expm1(2 * g) / (2 * g))),
    );
  });
}

/** Each asset's standard deviation over the whole period. */
export function deviationsOf(shocks: ShockSizes): number[] {
  return shocks[0].map((_, i) => Math.sqrt(sum(shocks.map((sizes) => square(sizes[i])))));
}

/** The covariance of two weighted sums of the assets' shocks over a period. */
export function covarianceOfSums(
  { correlation }: Market,
  shocks: ShockSizes,
  first: readonly number[],
  second: readonly number[],
): number {
  const { flat, between } = correlation;
  const inPiece = (sizes: readonly number[]): number => {
    const [a, b] = [first, second].map((weights) => weights.map((weight, i) => weight * sizes[i]));
    if (flat !== undefined) return flat * sum(a) * sum(b) + (1 - flat) * sum(a.map((x, i) => x * b[i]));
    return sum(tabulate(a.length, (i) => a[i] * b.reduce((total, x, j) => total + between(i, j) * x, 0)));
  };
  return sum(shocks.map(inPiece));
}
