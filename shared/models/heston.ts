import { z } from 'zod';
import * as field from '../fields/fields.js';
import { valueAt } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { arena, kernels } from '../kernels/paths.js';
import { curveThrough, quoteOf, type VolatilityQuote } from '../market/curves.js';
import { countAssets, proportionalFields } from '../market/fields.js';
import { resolveMarket, type Market } from '../market/market.js';
import { exp, expm1, square, sum, tabulate } from '../numerics/elementary.js';
import { sharingTable } from './heston-sharing.js';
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

/** Under 1 the variance reaches zero, and the lower the longer it stays near (Feller, 1951). */
const fellerRatio = ({ kappa, theta, xi }: VarianceProcess): number => (2 * kappa * theta) / square(xi);

/**
 * Correlated assets covary by their volatilities, which are rough near zero. That error falls only as the power ½ plus
 * Feller's ratio; `sharingTable` takes away most of it, and this order, halfway to 1 at the worst, allows for the rest.
 */
const LEAST_ORDER = 0.75;

function weakOrderOf(processes: readonly VarianceProcess[], { correlation }: Market): number {
  if (processes.length === 1 || correlation.flat === 0) return 1;
  return Math.min(LEAST_ORDER + Math.min(...processes.map(fellerRatio)), 1);
}

function simulate(setup: PathSetup, todays: readonly number[], processes: readonly VarianceProcess[]): ModelPaths {
  const { block, random, timeline, market } = setup;
  const assets = processes.length;
  const starts = todays.map((variance, i) => Math.sqrt(variance) + market.volatilityShifts[i]);
  const prices = block.states(assets, market.spots);
  const variances = block.states(assets, starts.map(square));
  const volatilities = block.states(assets, starts);
  const [moves, shocks, sideShocks, varianceShocks, areas] = tabulate(5, () => block.scratches(assets));
  const growths = growthSchedules(setup);

  const spares = assets > 1 ? block.scratches(assets) : [];
  const sharings = spares.map((_, i) => arena.store(sharingTable(fellerRatio(processes[i]), processes[i].rho)));
  const normals = [...shocks, ...varianceShocks, ...spares];
  const step = new Program(block).call(() => random.normals(normals));
  market.correlation.mix(step, shocks);
  setup.shiftVariances?.(step, varianceShocks);
  step.call((at) => {
    const dt = timeline.dt(at);
    processes.forEach(({ kappa, theta, xi, rho }, i) => {
      const memory = kappa === 0 ? dt : -expm1(-kappa * dt) / kappa;
      kernels.hestonVariances(
        variances[i].address,
        volatilities[i].address,
        shocks[i].address,
        varianceShocks[i].address,
        sideShocks[i].address,
        spares[i]?.address ?? 0,
        sharings[i] ?? 0,
        areas[i].address,
        block.count,
        kappa,
        theta,
        xi,
        rho,
        memory,
        dt,
      );
      kernels.hestonPrices(prices[i].address, moves[i].address, block.count, valueAt(growths[i], at));
    });
  });
  const varianceNoise = { shocks: varianceShocks, areas };
  return { prices, moves, shocks, sideShocks, varianceNoise, volatilities, discount: discountSchedule(setup), step };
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

/** A moment only sizes things, so this many steps of its equation serve. */
const MOMENT_STEPS = 512;

/** By its Riccati equation, whose solution may explode before the maturity (Andersen and Piterbarg, 2007). */
function logMoment(start: number, { kappa, theta, xi, rho }: VarianceProcess, power: number, maturity: number): number {
  const dt = maturity / MOMENT_STEPS;
  const decay = exp((rho * xi * power - kappa) * dt);
  let [constant, slope] = [0, 0];
  for (let step = 0; step < MOMENT_STEPS && slope < Infinity; step++) {
    constant += kappa * theta * slope * dt;
    slope = decay * (slope + ((power * (power - 1) + square(xi * slope)) * dt) / 2);
  }
  return slope < Infinity ? constant + slope * start : Infinity;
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
    const market = resolveMarket(
      spec,
      processes.map((process, i) => expectedVolatility(todays[i], process)),
    );
    return {
      assets,
      market,
      hasRandomVolatility: true,
      varianceLaw: {
        meanReversion: sum(kappas) / assets,
        volOfVariance: sum(xis) / assets,
        correlation: sum(rhos) / assets,
        longVariances: thetas,
      },
      proportional: true,
      advisedStep: (maturity) => Math.min(maturity / 16, 1 / 16, 0.1 / Math.max(...kappas), 0.05 / Math.max(...xis)),
      stepLimit: {
        years: MOST_FEEDBACK_A_STEP / Math.max(...processes.map(({ rho, xi }) => rho * xi), 0),
        field: 'model.volOfVariance',
      },
      weakOrder: weakOrderOf(processes, market),
      tailVolatilities: (maturity) => todays.map((start, i) => Math.sqrt(highVariance(start, processes[i], maturity))),
      logMoment: (asset, power, maturity) => logMoment(todays[asset], processes[asset], power, maturity),
      cost: 4,
      simulate: (setup) => simulate(setup, todays, processes),
    };
  },
};
