import { forEachAsset, type CurveSpec } from '../fields/fields.js';
import { Curve } from '../numerics/curve.js';
import { resolveCorrelation, type Correlation } from './correlation.js';
import { resolveDividends, type Dividend, type DividendSpec } from './dividends.js';

/** Today's market: what every model has, and what Greeks move. Where a model makes one random, this is its start. */
export interface Market {
  readonly spots: readonly number[];
  /** Annual; relative to the price, or in price units where the model is not `proportional`. */
  readonly volatilities: readonly Curve[];
  readonly dividends: readonly Curve[];
  readonly discreteDividends: readonly (readonly Dividend[])[];
  readonly rate: Curve;
  readonly correlation: Correlation;
}

type CurveField = number | CurveSpec;

/** The part of a model's fields that makes its `Market`. */
export interface MarketSpec {
  spot: number | number[];
  volatility: CurveField | CurveField[];
  dividend: CurveField | CurveField[];
  discreteDividends?: DividendSpec[];
  names?: string[];
  rate: CurveField;
  correlation: number | number[][];
}

export function resolveMarket(assets: number, spec: MarketSpec): Market {
  const curves = (source: CurveField | CurveField[]): readonly Curve[] =>
    forEachAsset(Array.isArray(source) ? source.map(Curve.of) : Curve.of(source), assets);
  return {
    spots: forEachAsset(spec.spot, assets),
    volatilities: curves(spec.volatility),
    dividends: curves(spec.dividend),
    discreteDividends: resolveDividends(assets, spec),
    rate: Curve.of(spec.rate),
    correlation: resolveCorrelation(assets, spec.correlation),
  };
}

/** One entry for each asset, made once for assets that share a curve. */
export function perCurve<T>(curves: readonly Curve[], make: (curve: Curve) => T): T[] {
  const made = new Map([...new Set(curves)].map((curve) => [curve, make(curve)]));
  return curves.map((curve) => made.get(curve) as T);
}
