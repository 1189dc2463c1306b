import { z } from 'zod';
import * as field from '../fields/fields.js';
import type { Schedule } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { curveThrough, quoteOf, type VolatilityQuote } from '../market/curves.js';
import { countAssets, proportionalFields } from '../market/fields.js';
import { resolveMarket } from '../market/market.js';
import { expm1, square, sum, tabulate } from '../numerics/elementary.js';
import type { ModelDefinition, ModelPaths, PathSetup } from './model.js';
import { discountSchedule, growthSchedules } from './schedules.js';

const variance = z.number().min(0).max(25);

const schema = z.strictObject({
  type: z.literal('heston'),
  ...proportionalFields,
  variance: field.perAsset(variance).describe("Today's annual variance: 0.04 is a volatility of 20%."),
  longVariance: field.perAsset(variance).describe('The level that the variance reverts to.'),
  meanReversion: field.perAsset(z.number().min(0).max(1000)).describe('The speed of reversion, a year.'),
  volOfVariance: field.perAsset(z.number().min(0).max(20)).describe('ξ in dv = κ (θ − v) dt + ξ √v dW.'),
  spotVarianceCorrelation: field
    .perAsset(field.correlationCoefficient)
    .describe('Of each asset with its own variance.'),
});

/** dv = κ (θ − v) dt + ξ √v dW, where W has correlation ρ with the asset's own Brownian motion. */
type VarianceProcess = Readonly<Record<'kappa' | 'theta' | 'xi' | 'rho', number>>;

/**
 * Andersen's (2008) quadratic-exponential step with his martingale correction. It is written in terms of the
 * variance's `innovation`, its distance from its mean, so that nothing cancels in float32 as ξ goes to zero.
 */
const QUADRATIC_EXPONENTIAL = {
  zv: 'rho * z + sqrt(1 - rho^2) * own',
  zs: 'sqrt(1 - rho^2) * z - rho * own',
  m: 'max(v * decay + theta * (1 - decay), 1e-12)',
  psi: '(v * (xi^2 * decay * memory) + theta * xi^2 * kappa * memory^2 / 2) / m / m',
  A: 'rho / xi * (1 + kappa * dt / 2) - rho^2 * dt / 4',
  // Far from zero: a squared normal.
  c2: 'psi / (2 - psi + sqrt(4 - 2 * psi))',
  alpha: 'm * c2 / (1 + c2)',
  beta: 'm * sqrt(c2) / (1 + c2)',
  room: '1 - 2 * A * alpha',
  // Near zero: an atom at zero and an exponential tail. P(Z > zv) is from Abramowitz and Stegun (1964), 26.2.17.
  k: '1 / (1 + 0.2316419 * abs(zv))',
  series: 'k * (0.31938153 + k * (-0.356563782 + k * (1.781477937 + k * (-1.821255978 + k * 1.330274429))))',
  tail: '0.39894228 * exp(-0.5 * zv^2) * series',
  positive: '2 / (psi + 1)',
  tailMean: 'm / positive',
  far: 'psi <= 1.5',
  innovation: `if(far, 2 * beta * zv + alpha * (zv^2 - 1),
    tailMean * max(log(positive / if(zv > 0, tail, 1 - tail)), 0) - m)`,
  correction: `if(far, 2 * (A * beta)^2 / room - A * alpha, -A * m)
    + log(if(far, 1 / sqrt(room), 1 - positive + positive / (1 - A * tailMean)))`,
  next: 'max(m + innovation, 0)',
  residual: '(v + next) * ((1 - rho^2) * dt / 2)',
  forward: 'S + S * growth',
};

function simulate(setup: PathSetup, todays: readonly number[], processes: readonly VarianceProcess[]): ModelPaths {
  const { block, random, timeline, market } = setup;
  const { dt } = timeline;
  const assets = processes.length;
  const starts = todays.map((variance, i) => Math.sqrt(variance) + market.volatilityShifts[i]);
  const prices = block.states(assets, market.spots);
  const variances = block.states(assets, starts.map(square));
  const volatilities = block.states(assets, starts);
  const [moves, shocks, sideShocks] = tabulate(3, () => block.scratches(assets));
  const growths = growthSchedules(setup);

  const normals = [...shocks, ...sideShocks];
  const step = new Program(block).call(() => random.normals(normals));
  market.correlation.mix(step, shocks);
  // (1 − e^−κdt) / κ
  const memoryOf = (kappa: number): Schedule => (kappa === 0 ? dt : (at) => -expm1(-kappa * dt(at)) / kappa);
  const memories = new Map(processes.map(({ kappa }) => [kappa, memoryOf(kappa)]));
  processes.forEach((process, i) => {
    const memory = memories.get(process.kappa) as Schedule;
    const own = { S: prices[i], v: variances[i], z: shocks[i], own: sideShocks[i], growth: growths[i] };
    const asset = step
      .with({ ...process, ...own, memory, dt })
      .define({ decay: '1 - kappa * memory', ...QUADRATIC_EXPONENTIAL });
    asset.set(prices[i], 'forward * exp(A * innovation - correction + sqrt(residual) * zs - residual / 2)');
    asset.set(moves[i], 'S - forward');
    asset.set(variances[i], 'next');
    asset.set(volatilities[i], 'sqrt(next)');
    asset.set(sideShocks[i], 'innovation / (xi * sqrt(dt))');
  });
  return { prices, moves, shocks, sideShocks, volatilities, discount: discountSchedule(setup), step };
}

/**
 * The martingale correction exists only while ρ ξ dt is under 1.2, and the price has a variance only under half of that.
 * Where ρ is not positive there is no limit.
 */
const MOST_FEEDBACK_A_STEP = 0.5;

/** A variance that is twice its own standard deviation above the larger of its start and its long-run level. */
function highVariance(start: number, { kappa, theta, xi }: VarianceProcess, maturity: number): number {
  const level = Math.max(start, theta * -expm1(-kappa * maturity));
  return level + 2 * xi * Math.sqrt(level * Math.min(maturity, 0.5 / kappa));
}

/** The expected variance is taken between these times, in years. It only sizes things, so a few serve. */
const HORIZONS = [1 / 64, 1 / 16, 1 / 4, 1 / 2, 1, 2, 4, 16, 64];

/** Vega moves today's volatility, and so the root of the variance that is expected later. */
function expectedVolatility(today: number, { kappa, theta }: VarianceProcess): VolatilityQuote {
  return quoteOf(Math.sqrt(today), (by) => {
    const excess = square(Math.sqrt(today) + by) - theta;
    const totals = HORIZONS.map((time) => theta * time + excess * (kappa === 0 ? time : -expm1(-kappa * time) / kappa));
    return curveThrough(HORIZONS, totals).map((variance) => Math.sqrt(Math.max(variance, 0)));
  });
}

/** Heston's (1993) stochastic variance, one process for each asset. */
export const heston: ModelDefinition<typeof schema> = {
  schema,
  resolve(spec) {
    const assets = countAssets(spec);
    const each = (value: number | number[]): readonly number[] => field.forEachAsset(value, assets);
    const [kappas, thetas, xis, rhos] = [
      spec.meanReversion,
      spec.longVariance,
      spec.volOfVariance,
      spec.spotVarianceCorrelation,
    ].map(each);
    // The scheme divides by ξ; a millionth moves no price.
    const processes = tabulate(assets, (i) => ({
      kappa: kappas[i],
      theta: thetas[i],
      xi: Math.max(xis[i], 1e-6),
      rho: rhos[i],
    }));
    const todays = each(spec.variance);
    return {
      assets,
      market: resolveMarket(
        spec,
        processes.map((process, i) => expectedVolatility(todays[i], process)),
      ),
      hasRandomVolatility: true,
      varianceLaw: {
        meanReversion: sum(kappas) / assets,
        volOfVariance: sum(xis) / assets,
        correlation: sum(rhos) / assets,
      },
      proportional: true,
      advisedStep: (maturity) => Math.min(maturity / 16, 1 / 16, 0.1 / Math.max(...kappas), 0.05 / Math.max(...xis)),
      stepLimit: {
        years: MOST_FEEDBACK_A_STEP / Math.max(...processes.map(({ rho, xi }) => rho * xi), 0),
        field: 'model.volOfVariance',
      },
      weakOrder: 1,
      tailVolatilities: (maturity) => todays.map((start, i) => Math.sqrt(highVariance(start, processes[i], maturity))),
      cost: 14,
      simulate: (setup) => simulate(setup, todays, processes),
    };
  },
};
