// Random markets under each model, in the ranges of single shares and indices.
import { rounded, type Random } from '../crosscheck/random.js';
import { LEVEL, type Setting } from './trade.js';

type Draw = (random: Random, setting: Setting) => object;

const SURFACE_TIMES = [0.25, 0.5, 1, 2, 3];
/** Quotes lie this many standard deviations from the spot. */
const SURFACE_DEVIATIONS = [-2, -1, -0.5, 0, 0.5, 1, 1.5];

function each(random: Random, { assets }: Setting, least: number, most: number): number[] {
  return Array.from({ length: assets }, () => random.between(least, most));
}

const quotes: Draw = (random, setting) => ({
  spot: each(random, setting, 0.9 * LEVEL, 1.1 * LEVEL),
  dividend: each(random, setting, 0, 0.06),
  rate: random.between(0.005, 0.06),
});

const correlated: Draw = (random, setting) => ({ ...quotes(random, setting), correlation: random.between(0, 0.8) });

const lognormal: Draw = (random, setting) => ({
  ...correlated(random, setting),
  volatility: each(random, setting, 0.15, 0.45),
});

/** Gatheral and Jacquier's (2014) SSVI, which has no arbitrage at these parameters. */
function drawSurface(random: Random): object {
  const [atTheMoney, skew, curvature] = [random.between(0.15, 0.4), random.between(-0.7, -0.2), random.between(0.4, 1)];
  const logMoneyness = SURFACE_DEVIATIONS.map((deviations) => deviations * atTheMoney);
  const implied = (time: number, k: number): number => {
    const variance = atTheMoney ** 2 * time;
    const x = (curvature * k) / Math.sqrt(variance * (1 + variance));
    return rounded(atTheMoney * Math.sqrt((1 + skew * x + Math.sqrt((x + skew) ** 2 + 1 - skew ** 2)) / 2));
  };
  return {
    times: SURFACE_TIMES,
    moneyness: logMoneyness.map((k) => rounded(Math.exp(k))),
    volatilities: SURFACE_TIMES.map((time) => logMoneyness.map((k) => implied(time, k))),
  };
}

/** By the model's `type`. */
export const MARKETS: Readonly<Record<string, Draw>> = {
  'black-scholes': lognormal,
  heston: (random, setting) => ({
    ...correlated(random, setting),
    variance: each(random, setting, 0.02, 0.12),
    longVariance: random.between(0.03, 0.1),
    meanReversion: random.between(0.5, 3),
    volOfVariance: random.between(0.2, 0.8),
    spotVarianceCorrelation: random.between(-0.8, -0.2),
  }),
  merton: (random, setting) => ({
    ...lognormal(random, setting),
    jumpIntensity: random.between(0.1, 1),
    jumpMean: random.between(-0.2, 0),
    jumpVolatility: random.between(0.05, 0.25),
  }),
  'local-volatility': (random, setting) => ({
    ...correlated(random, setting),
    surface: Array.from({ length: setting.assets }, () => drawSurface(random)),
  }),
};
