// Random models. The ranges are those of traded markets, with some room on each side.
import { rounded, type Random } from './random.js';
import type {
  GaussianTerms,
  HestonTerms,
  Matrix,
  MertonTerms,
  StepCurve,
  StochasticVolRatesTerms,
} from './reference/terms.js';

/** From a penny stock to an index. */
const LEVELS = [0.01, 1, 100, 100, 2500, 40_000];

export interface Setting {
  readonly assets: number;
  /** Spots lie about this. */
  readonly level: number;
  readonly maturity: number;
  /** Fewer dates than usual, for a study that the reference must price many times. */
  readonly mostDates?: number;
}

export function drawSetting(random: Random, assetCounts: readonly number[]): Setting {
  return { assets: random.pick(assetCounts), level: random.pick(LEVELS), maturity: random.pick([0.25, 0.5, 1, 2, 3]) };
}

function perAsset<T>({ assets }: Setting, draw: () => T): T[] {
  return Array.from({ length: assets }, draw);
}

/** The cosines between random vectors, whose private parts keep the matrix clear of singular. */
function drawCorrelationMatrix(random: Random, setting: Setting): Matrix {
  const loadings = perAsset(setting, () => [random.between(-0.67, 0.67), random.between(-0.67, 0.67)]);
  return loadings.map((a, i) => loadings.map((b, j) => (i === j ? 1 : rounded(a[0] * b[0] + a[1] * b[1]))));
}

function drawCorrelation(random: Random, setting: Setting): number | Matrix {
  if (setting.assets === 1) return 0;
  if (random.chance(0.3)) return drawCorrelationMatrix(random, setting);
  return random.between(-0.8 / (setting.assets - 1), 0.9);
}

function drawSpots(random: Random, setting: Setting): number[] {
  return perAsset(setting, () => random.between(0.88 * setting.level, 1.12 * setting.level));
}

/** With `hasCurves`, the rate, dividends and volatilities step at times of their own. */
export function drawBlackScholes(random: Random, setting: Setting, hasCurves = false): GaussianTerms {
  const { maturity } = setting;
  const curve = (least: number, most: number): StepCurve => {
    if (!hasCurves) return random.between(least, most);
    const times = [random.between(0.1, 0.4), random.between(0.5, 0.9), 1].map((share) => rounded(share * maturity));
    return { times, values: times.map(() => random.between(least, most)) };
  };
  return {
    type: 'black-scholes',
    spot: drawSpots(random, setting),
    volatility: perAsset(setting, () => curve(0.12, 0.45)),
    dividend: perAsset(setting, () => curve(0, 0.1)),
    rate: curve(-0.01, 0.08),
    correlation: drawCorrelation(random, setting),
  };
}

export function drawBachelier(random: Random, setting: Setting): GaussianTerms {
  const volatility = perAsset(setting, () => random.between(0.1 * setting.level, 0.4 * setting.level));
  return { ...drawBlackScholes(random, setting), type: 'bachelier', volatility };
}

export function drawMerton(random: Random, setting: Setting): MertonTerms {
  return {
    ...drawBlackScholes(random, setting),
    type: 'merton',
    jumpIntensity: perAsset(setting, () => random.between(0.1, 2)),
    jumpMean: perAsset(setting, () => random.between(-0.15, 0.05)),
    jumpVolatility: perAsset(setting, () => random.between(0.05, 0.2)),
  };
}

export function drawCrashes(random: Random, setting: Setting): MertonTerms {
  return {
    ...drawMerton(random, setting),
    jumpIntensity: perAsset(setting, () => random.between(0.003, 0.06) / setting.maturity),
    jumpMean: perAsset(setting, () => random.between(-0.9, -0.3)),
    jumpVolatility: perAsset(setting, () => random.between(0.1, 0.45)),
  };
}

/** Most of these break Feller's condition, as fitted models do, so the variance reaches zero. */
export function drawHeston(random: Random, setting: Setting): HestonTerms {
  return {
    type: 'heston',
    spot: drawSpots(random, setting),
    dividend: perAsset(setting, () => random.between(0, 0.06)),
    rate: random.between(0, 0.08),
    variance: random.between(0.02, 0.15),
    longVariance: random.between(0.02, 0.15),
    meanReversion: random.between(0.3, 4),
    volOfVariance: random.between(0.15, 1.1),
    spotVarianceCorrelation: random.between(-0.9, 0.3),
  };
}

/** Volatilities and a rate that move to their means without noise. */
export function drawVolRates(random: Random, setting: Setting): StochasticVolRatesTerms {
  return {
    type: 'stochastic-vol-rates',
    spot: drawSpots(random, setting),
    dividend: perAsset(setting, () => random.between(0, 0.08)),
    volatility: perAsset(setting, () => random.between(0.15, 0.45)),
    rate: random.between(0.01, 0.08),
    marketCorrelation: random.between(0, 0.8),
    volatilityProcess: {
      mean: random.between(0.15, 0.45),
      meanReversion: random.between(0.3, 4.5),
      volatility: 0,
      marketCorrelation: random.between(-0.7, 0.5),
    },
    rateProcess: {
      mean: random.between(0.01, 0.08),
      meanReversion: random.between(0.02, 1),
      volatility: 0,
      marketCorrelation: random.between(-0.5, 0.5),
    },
  };
}

/** A random volatility or a random rate, while the other rests at its mean. */
export function drawRandomVolOrRate(random: Random, setting: Setting): StochasticVolRatesTerms {
  const model = drawVolRates(random, setting);
  const { volatilityProcess, rateProcess } = model;
  const volatility = random.between(0.1, 0.8);
  return random.chance(0.65)
    ? { ...model, rate: rateProcess.mean, volatilityProcess: { ...volatilityProcess, volatility } }
    : {
        ...model,
        volatility: perAsset(setting, () => volatilityProcess.mean),
        rateProcess: { ...rateProcess, volatility },
      };
}
