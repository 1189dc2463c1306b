// Models whose prices are functions of time and of factors with independent increments, one factor for each asset.
import { curveOf, integrate, product, type Curve } from './curves.js';
import type { GaussianTerms, Matrix, MertonTerms, RevertingTerms, StochasticVolRatesTerms } from './terms.js';

/** Compound Poisson jumps of one factor, of normal size. */
export interface Jumps {
  readonly intensity: number;
  readonly mean: number;
  readonly variance: number;
}

export interface Law {
  readonly assets: number;
  /** Whether factors are logarithms, so that a payoff may grow exponentially in them. */
  readonly isLogarithmic: boolean;
  /** For each factor, or empty. */
  readonly jumps: readonly Jumps[];
  /** Of the factors' Gaussian increments, whose mean is zero. */
  covariance(from: number, to: number): Matrix;
  /** An asset's price at this time, given its factor. Factors start at zero. */
  pricesAt(time: number): (asset: number, factor: number) => number;
  discount(from: number, to: number): number;
}

interface Market {
  readonly spots: readonly number[];
  readonly rate: Curve;
  readonly dividends: readonly Curve[];
  readonly volatilities: readonly Curve[];
  readonly correlation: number | Matrix;
}

function growth({ rate, dividends }: Market, asset: number, time: number): number {
  return Math.exp(integrate(rate, 0, time) - integrate(dividends[asset], 0, time));
}

function covarianceOf(volatilities: readonly Curve[], correlation: number | Matrix): Law['covariance'] {
  const between = (i: number, j: number): number =>
    i === j ? 1 : typeof correlation === 'number' ? correlation : correlation[i][j];
  return (from, to) =>
    volatilities.map((a, i) => volatilities.map((b, j) => between(i, j) * integrate(product(a, b), from, to)));
}

function lognormalLaw(market: Market, jumps: readonly Jumps[] = []): Law {
  const { spots, volatilities, rate } = market;
  const compensators = jumps.map(({ intensity, mean, variance }) => intensity * Math.expm1(mean + variance / 2));
  return {
    assets: spots.length,
    isLogarithmic: true,
    jumps,
    covariance: covarianceOf(volatilities, market.correlation),
    pricesAt(time) {
      const centres = spots.map((spot, i) => {
        const variance = integrate(product(volatilities[i], volatilities[i]), 0, time);
        return spot * growth(market, i, time) * Math.exp(-variance / 2 - (compensators[i] ?? 0) * time);
      });
      return (asset, factor) => centres[asset] * Math.exp(factor);
    },
    discount: (from, to) => Math.exp(-integrate(rate, from, to)),
  };
}

/** A price divided by its forward's growth has no drift, and its volatility is divided by that growth too. */
function bachelierLaw(market: Market): Law {
  const { spots, rate, dividends } = market;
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

export function lawOf(model: GaussianTerms | MertonTerms | StochasticVolRatesTerms): Law {
  const common = { spots: model.spot, dividends: model.dividend.map(curveOf) };
  if (model.type === 'stochastic-vol-rates') {
    return lognormalLaw({
      ...common,
      rate: reverting(model.rate, model.rateProcess),
      volatilities: model.volatility.map((start) => reverting(start, model.volatilityProcess)),
      correlation: model.marketCorrelation ** 2,
    });
  }
  const volatilities = model.volatility.map(curveOf);
  const market = { ...common, rate: curveOf(model.rate), volatilities, correlation: model.correlation };
  if (model.type !== 'merton') return model.type === 'bachelier' ? bachelierLaw(market) : lognormalLaw(market);
  const jumps = model.jumpIntensity.map((intensity, i) => ({
    intensity,
    mean: model.jumpMean[i],
    variance: model.jumpVolatility[i] ** 2,
  }));
  return lognormalLaw(market, jumps);
}
