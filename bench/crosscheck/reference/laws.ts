// Models whose prices are functions of time and of factors with independent increments, one factor for each asset.
import { SAME_DATE } from './calendar.js';
import { curveOf, integrate, product, type Curve } from './curves.js';
import { correlationBetween, dividendsOf, marketOf, priceAfter, type Market } from './market.js';
import type { GaussianTerms, Matrix, MertonTerms, RevertingTerms, StochasticVolRatesTerms } from './terms.js';

/** Compound Poisson jumps of one factor, of normal size. */
export interface Jumps {
  readonly intensity: number;
  readonly mean: number;
  readonly variance: number;
}

/** A moment at which cash dividends move the factors, each to a function of itself. */
export interface Drop {
  readonly time: number;
  factorAfter(asset: number, factor: number): number;
}

export interface Law {
  readonly assets: number;
  /** Whether factors are logarithms, so that a payoff may grow exponentially in them. */
  readonly isLogarithmic: boolean;
  /** For each factor, or empty. */
  readonly jumps: readonly Jumps[];
  readonly drops: readonly Drop[];
  /** Today's factors, if they are not zero. They must be small against their standard deviations. */
  readonly start?: readonly number[];
  /** Of the factors' Gaussian increments, whose mean is zero. */
  covariance(from: number, to: number): Matrix;
  /** An asset's price at this time, given its factor, both after any drop. */
  pricesAt(time: number): (asset: number, factor: number) => number;
  discount(from: number, to: number): number;
}

/** Stands for a price of zero, whose logarithm no lattice could hold. */
const LEAST_SHARE_OF_CENTRE = 1e-6;

export function jumpsOf(model: GaussianTerms | MertonTerms): Jumps[] {
  if (model.type !== 'merton') return [];
  const { jumpIntensity, jumpMean, jumpVolatility } = model;
  return jumpIntensity.map((intensity, i) => ({ intensity, mean: jumpMean[i], variance: jumpVolatility[i] ** 2 }));
}

/** The drift that jumps add to a price, a year. */
export function compensatorOf({ intensity, mean, variance }: Jumps): number {
  return intensity * Math.expm1(mean + variance / 2);
}

function growth({ rate, dividends }: Market, asset: number, time: number): number {
  return Math.exp(integrate(rate, 0, time) - integrate(dividends[asset], 0, time));
}

function covarianceOf(volatilities: readonly Curve[], correlation: number | Matrix): Law['covariance'] {
  return (from, to) =>
    volatilities.map((a, i) =>
      volatilities.map((b, j) => correlationBetween(correlation, i, j) * integrate(product(a, b), from, to)),
    );
}

function lognormalLaw(market: Market, jumps: readonly Jumps[] = []): Law {
  const { spots, volatilities, rate } = market;
  const withoutDividends = (i: number, time: number): number => {
    const variance = integrate(product(volatilities[i], volatilities[i]), 0, time);
    return (
      spots[i] * growth(market, i, time) * Math.exp(-variance / 2 - (jumps[i] ? compensatorOf(jumps[i]) * time : 0))
    );
  };
  /** The price at which a factor is zero, after the dividends whose ex-dates are up to `paidUpTo`. */
  const centreOf = (i: number, time: number, paidUpTo: number): number => {
    let shareLeft = 1;
    for (const dividend of dividendsOf(market, i).filter((paid) => paid.time <= paidUpTo)) {
      const whole = withoutDividends(i, dividend.time);
      shareLeft = priceAfter(dividend, shareLeft * whole) / whole;
    }
    return shareLeft * withoutDividends(i, time);
  };
  const dropAt = (time: number): Drop => {
    const [before, after] = [-SAME_DATE, SAME_DATE].map((side) => spots.map((_, i) => centreOf(i, time, time + side)));
    const paid = spots.map((_, i) => dividendsOf(market, i).filter((dividend) => dividend.time === time));
    return {
      time,
      factorAfter(i, factor) {
        if (paid[i].length === 0) return factor;
        let price = before[i] * Math.exp(factor);
        for (const dividend of paid[i]) price = priceAfter(dividend, price);
        return Math.log(Math.max(price / after[i], LEAST_SHARE_OF_CENTRE));
      },
    };
  };
  const cashDates = new Set(market.discreteDividends.filter(({ amount }) => amount).map(({ time }) => time));
  return {
    assets: spots.length,
    isLogarithmic: true,
    jumps,
    drops: [...cashDates].map(dropAt),
    covariance: covarianceOf(volatilities, market.correlation),
    pricesAt(time) {
      const centres = spots.map((_, i) => centreOf(i, time, time + SAME_DATE));
      return (asset, factor) => centres[asset] * Math.exp(factor);
    },
    discount: (from, to) => Math.exp(-integrate(rate, from, to)),
  };
}

/** A price divided by its forward's growth has no drift, and its volatility is divided by that growth too. */
function bachelierLaw(market: Market): Law {
  const { spots, rate, dividends } = market;
  if (market.discreteDividends.length > 0) throw new Error('the reference takes no discrete dividend under bachelier');
  const deflated = market.volatilities.map((volatility, i) =>
    product(volatility, {
      at: (time) => 1 / growth(market, i, time),
      breaks: [...rate.breaks, ...dividends[i].breaks],
    }),
  );
  return {
    assets: spots.length,
    isLogarithmic: false,
    jumps: [],
    drops: [],
    covariance: covarianceOf(deflated, market.correlation),
    pricesAt(time) {
      const growths = spots.map((_, i) => growth(market, i, time));
      return (asset, factor) => growths[asset] * (spots[asset] + factor);
    },
    discount: (from, to) => Math.exp(-integrate(rate, from, to)),
  };
}

/** The path of a process whose logarithm reverts to a mean without noise. */
function reverting(start: number, { mean, meanReversion, volatility }: RevertingTerms): Curve {
  if (volatility !== 0) throw new Error('quadrature needs volatilities and a rate that are not random');
  return { at: (time) => mean * (start / mean) ** Math.exp(-meanReversion * time), breaks: [] };
}

/** The law of a lognormal model, with its factors measured from other spots, so that its lattice is theirs. */
export function lawCentredOn(
  centres: readonly number[],
  model: GaussianTerms | MertonTerms | StochasticVolRatesTerms,
): Law {
  const law = lawOf({ ...model, spot: centres });
  if (!law.isLogarithmic) throw new Error('only a lognormal law can be centred on other spots');
  return { ...law, start: model.spot.map((spot, i) => Math.log(spot / centres[i])) };
}

export function lawOf(model: GaussianTerms | MertonTerms | StochasticVolRatesTerms): Law {
  if (model.type === 'stochastic-vol-rates') {
    return lognormalLaw({
      spots: model.spot,
      dividends: model.dividend.map(curveOf),
      discreteDividends: [],
      rate: reverting(model.rate, model.rateProcess),
      volatilities: model.volatility.map((start) => reverting(start, model.volatilityProcess)),
      correlation: model.marketCorrelation ** 2,
    });
  }
  return model.type === 'bachelier' ? bachelierLaw(marketOf(model)) : lognormalLaw(marketOf(model), jumpsOf(model));
}
