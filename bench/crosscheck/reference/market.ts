// Today's quotes as the curves that the methods need: a rate to discount at, and each asset's yield and volatility.
import { combine, curveOf, type Curve } from './curves.js';
import type { DiscreteDividend, GaussianTerms, Matrix, MertonTerms, RateTerms, VolatilityTerms } from './terms.js';

export interface Market {
  readonly spots: readonly number[];
  /** For discounting. */
  readonly rate: Curve;
  /** What each asset's drift falls short of that rate by. */
  readonly dividends: readonly Curve[];
  readonly volatilities: readonly Curve[];
  readonly correlation: number | Matrix;
  readonly discreteDividends: readonly DiscreteDividend[];
}

/** The step curve whose integrals from today to these times are `totals`. */
function slopesOf(times: readonly number[], totals: readonly number[]): Curve {
  const values = totals.map((total, i) => (total - (totals[i - 1] ?? 0)) / (times[i] - (times[i - 1] ?? 0)));
  return curveOf({ times, values });
}

export function rateCurveOf(terms: RateTerms): Curve {
  if (typeof terms === 'number' || 'values' in terms) return curveOf(terms);
  const { times } = terms;
  const totals =
    'zeroRates' in terms
      ? terms.zeroRates.map((rate, i) => rate * times[i])
      : terms.discountFactors.map((factor) => -Math.log(factor));
  return slopesOf(times, totals);
}

export function volatilityCurveOf(terms: VolatilityTerms): Curve {
  if (typeof terms === 'number' || 'values' in terms) return curveOf(terms);
  const totalVariances = terms.implied.map((volatility, i) => volatility ** 2 * terms.times[i]);
  return combine(Math.sqrt, slopesOf(terms.times, totalVariances));
}

function driftOf(model: GaussianTerms | MertonTerms, asset: number): Curve {
  const { forwards, quanto, spot } = model;
  if (forwards) {
    const { times, values } = forwards[asset];
    return slopesOf(
      times,
      values.map((forward) => Math.log(forward / spot[asset])),
    );
  }
  const dividend = curveOf(model.dividend[asset]);
  if (!quanto) return combine((rate, paid) => rate - paid, rateCurveOf(model.rate), dividend);
  const fxLoading = quanto.fxCorrelation[asset] * quanto.fxVolatility[asset];
  const drift = (paid: number, volatility: number): number => quanto.rate[asset] - paid - fxLoading * volatility;
  return combine(drift, dividend, volatilityCurveOf(model.volatility[asset]));
}

export function marketOf(model: GaussianTerms | MertonTerms): Market {
  const { spot, correlation, discountSpread = 0, discreteDividends = [] } = model;
  const rate = combine((riskless) => riskless + discountSpread, rateCurveOf(model.rate));
  return {
    spots: spot,
    rate,
    dividends: spot.map((_, asset) =>
      combine((discounting, drift) => discounting - drift, rate, driftOf(model, asset)),
    ),
    volatilities: model.volatility.map(volatilityCurveOf),
    correlation,
    discreteDividends: discreteDividends.toSorted((a, b) => a.time - b.time),
  };
}

export function correlationBetween(correlation: number | Matrix, i: number, j: number): number {
  return i === j ? 1 : typeof correlation === 'number' ? correlation : correlation[i][j];
}

/** The dividends of an asset, counted from 0, in the order of their ex-dates. */
export function dividendsOf({ discreteDividends }: Market, asset: number): DiscreteDividend[] {
  return discreteDividends.filter((dividend) => (dividend.asset ?? asset + 1) === asset + 1);
}

export function priceAfter({ amount = 0, share = 0 }: DiscreteDividend, price: number): number {
  return Math.max(price * (1 - share) - amount, 0);
}
