// Models of one asset in which one more factor is random.
import type { Coefficients } from './alternating-directions.js';
import { stretchedNodes } from './nodes.js';
import type { HestonTerms, StochasticVolRatesTerms } from './terms.js';

export interface SecondFactor {
  readonly start: number;
  /** A typical volatility of the asset, which sizes the grid of prices. */
  readonly volatility: number;
  nodes(intervals: number, horizon: number): Float64Array;
  coefficientsAt(level: number): Coefficients;
}

/** The variance's grid reaches this many times its usual level, and as many times the scale of its exponential tail. */
const VARIANCE_REACH = 20;
/** It is nearly even below this share of the usual level, since the variance can spend long near zero. */
const EVEN_SHARE = 0.02;
/** A normal factor's grid reaches this many standard deviations beyond its start and its mean. */
const NORMAL_REACH = 6;

function flat(curve: HestonTerms['rate']): number {
  if (typeof curve !== 'number') throw new Error('finite differences need flat rates and dividends');
  return curve;
}

export function hestonVariance(model: HestonTerms): SecondFactor {
  const { variance, longVariance, meanReversion, volOfVariance, spotVarianceCorrelation } = model;
  const [rate, dividend, usual] = [flat(model.rate), flat(model.dividend[0]), Math.max(variance, longVariance)];
  return {
    start: variance,
    volatility: Math.sqrt(usual),
    nodes(intervals, horizon) {
      const tail = (volOfVariance ** 2 / 2) * Math.min(horizon, 1 / meanReversion);
      return stretchedNodes(0, VARIANCE_REACH * (usual + tail), EVEN_SHARE * usual, intervals);
    },
    coefficientsAt: (level) => ({
      rate,
      xDrift: rate - dividend - level / 2,
      xVariance: level,
      yDrift: meanReversion * (longVariance - level),
      yVariance: volOfVariance ** 2 * level,
      covariance: spotVarianceCorrelation * volOfVariance * level,
    }),
  };
}

/** The logarithm of the volatility or the rate over its mean, whichever is random. The other must rest at its mean. */
export function revertingLogarithm(model: StochasticVolRatesTerms): SecondFactor {
  const ofVolatility = { today: model.volatility[0], ...model.volatilityProcess };
  const ofRate = { today: model.rate, ...model.rateProcess };
  const [moving, resting] = ofVolatility.volatility > 0 ? [ofVolatility, ofRate] : [ofRate, ofVolatility];
  if (resting.volatility > 0 || resting.today !== resting.mean) {
    throw new Error('finite differences need the volatility or the rate to rest at its mean');
  }
  const [start, dividend] = [Math.log(moving.today / moving.mean), flat(model.dividend[0])];
  return {
    start,
    volatility: Math.max(ofVolatility.today, ofVolatility.mean),
    nodes(intervals, horizon) {
      const reach = NORMAL_REACH * moving.volatility * Math.sqrt(Math.min(horizon, 0.5 / moving.meanReversion));
      const [least, most] = [Math.min(start, 0) - reach, Math.max(start, 0) + reach];
      return stretchedNodes(least, most, most - least, intervals);
    },
    coefficientsAt(level) {
      const [volatility, rate] = [ofVolatility, ofRate].map(
        (process) => process.mean * Math.exp(process === moving ? level : 0),
      );
      return {
        rate,
        xDrift: rate - dividend - volatility ** 2 / 2,
        xVariance: volatility ** 2,
        yDrift: -moving.meanReversion * level,
        yVariance: moving.volatility ** 2,
        covariance: model.marketCorrelation * moving.marketCorrelation * volatility * moving.volatility,
      };
    },
  };
}
