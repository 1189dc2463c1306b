import { refuse } from '../errors.js';
import { forEachAsset, type CurveSpec } from '../fields/fields.js';
import { Curve } from '../numerics/curve.js';
import { resolveCorrelation, type Correlation } from './correlation.js';
import { rateCurveOf, readPerAsset, type RateSpec, type VolatilityQuote } from './curves.js';
import { resolveDividends, type Dividend, type DividendSpec } from './dividends.js';
import type { QuantoSpec } from './fields.js';
import { growthThrough, type Carry, type ForwardsSpec } from './forwards.js';

/** An asset that is priced in one currency and paid out, at a fixed exchange rate, in another. */
export interface Quanto {
  /** That of its own currency. */
  readonly rate: Curve;
  /** fxCorrelation × fxVolatility: its growth falls by this times its volatility. */
  readonly fxLoading: number;
}

/** What the study says of today's market, and what Greeks move. Lists have an entry for each asset. */
export interface Quotes {
  readonly spots: readonly number[];
  readonly volatilityQuotes: readonly VolatilityQuote[];
  /** How far each asset's quoted volatilities have been moved; 0 but for vega. */
  readonly volatilityShifts: readonly number[];
  /** The payment currency's rate. Where a model makes it random, this is its start. */
  readonly interest: Curve;
  readonly discountSpread: number;
  /** Continuous dividend yields, as given or as forwards imply them. */
  readonly yields: readonly Curve[];
  readonly discreteDividends: readonly (readonly Dividend[])[];
  readonly quanto?: readonly Quanto[];
  readonly correlation: Correlation;
}

/** The quotes, and the curves that follow from them: payments are discounted at `rate`, and prices grow at `rate` − `dividends`. */
export interface Market extends Quotes {
  /** Annual and forward; relative to the price, or in price units where the model is not `proportional`. */
  readonly volatilities: readonly Curve[];
  /** The interest and the spread. */
  readonly rate: Curve;
  /** The yield, and all else that keeps an asset's growth from `rate`: the spread, and a quanto's adjustment. */
  readonly dividends: readonly Curve[];
}

/** The part of a model's fields that makes its `Market`, but for the volatility, which each model quotes its own way. */
export interface MarketSpec {
  names?: string[];
  spot: number | number[];
  dividend: number | CurveSpec | (number | CurveSpec)[];
  forwards?: ForwardsSpec | ForwardsSpec[];
  discreteDividends?: DividendSpec[];
  rate: RateSpec;
  discountSpread?: number;
  quanto?: QuantoSpec;
  correlation: number | number[][];
}

/** One entry for each asset, made once for assets that share a curve. */
export function perCurve<T>(curves: readonly Curve[], make: (curve: Curve) => T): T[] {
  const made = new Map([...new Set(curves)].map((curve) => [curve, make(curve)]));
  return curves.map((curve) => made.get(curve) as T);
}

/** Works out the curves. To move a market, pass it with some of its quotes changed. */
export function marketOf(quotes: Quotes): Market {
  const { volatilityQuotes, volatilityShifts, interest, discountSpread, yields, quanto } = quotes;
  const volatilities = volatilityQuotes.map((quote, i) =>
    volatilityShifts[i] === 0 ? quote.curve : quote.shifted(volatilityShifts[i]),
  );
  const withSpread = (curve: Curve): Curve => (discountSpread === 0 ? curve : curve.map((x) => x + discountSpread));
  const dividends = perCurve(yields, withSpread).map((own, i) =>
    quanto ? own.plus(interest.plus(quanto[i].rate, -1)).plus(volatilities[i], quanto[i].fxLoading) : own,
  );
  return { ...quotes, volatilities, rate: withSpread(interest), dividends };
}

/** What makes an asset's forwards in its own currency, where its options are quoted. */
export function ownCarry({ spots, interest, quanto, yields, discreteDividends }: CarryQuotes, asset: number): Carry {
  const growth = (quanto?.[asset].rate ?? interest).plus(yields[asset], -1);
  return { spot: spots[asset], growth, dividends: discreteDividends[asset] };
}

/** What makes an asset's forwards as the contract sees them: with a quanto's adjustment. */
export function paidCarry({ spots, rate, dividends, discreteDividends }: Market, asset: number): Carry {
  return { spot: spots[asset], growth: rate.plus(dividends[asset], -1), dividends: discreteDividends[asset] };
}

function resolveQuanto(assets: number, { rate, fxVolatility, fxCorrelation }: QuantoSpec): Quanto[] {
  const [volatilities, correlations] = [fxVolatility, fxCorrelation].map((value) => forEachAsset(value, assets));
  const rates = readPerAsset(rate, assets, ['model', 'quanto', 'rate'], rateCurveOf);
  return rates.map((own, i) => ({ rate: own, fxLoading: correlations[i] * volatilities[i] }));
}

/** All the quotes but those of volatility, whose reading may need the forwards. */
export type CarryQuotes = Omit<Quotes, 'volatilityQuotes'>;

function yieldsFromForwards(
  forwards: ForwardsSpec | ForwardsSpec[],
  { spots, interest, quanto, yields, discreteDividends }: CarryQuotes,
): Curve[] {
  if (yields.some(({ values }) => values.some((value) => value !== 0))) {
    refuse('model.forwards', 'take the place of model.dividend; remove one');
  }
  if (!Array.isArray(forwards) && spots.some((spot) => spot !== spots[0])) {
    refuse('model.forwards', 'has one curve for assets whose spots differ; give a list with one for each');
  }
  return forEachAsset(forwards, spots.length).map((own, i) => {
    const path = Array.isArray(forwards) ? ['model', 'forwards', i] : ['model', 'forwards'];
    return (quanto?.[i].rate ?? interest).plus(growthThrough(own, spots[i], discreteDividends[i], path), -1);
  });
}

export function resolveCarry(assets: number, spec: MarketSpec): CarryQuotes {
  const quotes = {
    spots: forEachAsset(spec.spot, assets),
    volatilityShifts: forEachAsset(0, assets),
    interest: rateCurveOf(spec.rate, ['model', 'rate']),
    discountSpread: spec.discountSpread ?? 0,
    yields: readPerAsset(spec.dividend, assets, ['model', 'dividend'], Curve.of),
    discreteDividends: resolveDividends(assets, spec),
    quanto: spec.quanto && resolveQuanto(assets, spec.quanto),
    correlation: resolveCorrelation(assets, spec.correlation),
  };
  return spec.forwards ? { ...quotes, yields: yieldsFromForwards(spec.forwards, quotes) } : quotes;
}

export function resolveMarket(spec: MarketSpec, volatilityQuotes: readonly VolatilityQuote[]): Market {
  return marketOf({ ...resolveCarry(volatilityQuotes.length, spec), volatilityQuotes });
}
