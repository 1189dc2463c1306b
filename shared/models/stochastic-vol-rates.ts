import { z } from 'zod';
import * as field from '../fields/fields.js';
import type { Row } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import type { Names } from '../formulas/scope.js';
import { readPerAsset, volatilityQuoteOf } from '../market/curves.js';
import { assetFields, countAssets } from '../market/fields.js';
import { perCurve, resolveMarket } from '../market/market.js';
import { exp, expm1, log, square, tabulate } from '../numerics/elementary.js';
import type { ModelDefinition, ModelPaths, PathSetup } from './model.js';

const dynamics = {
  meanReversion: z.number().min(0).max(1000).describe('The speed at which the logarithm reverts, a year.'),
  volatility: field.volatility.max(5).describe('The annual volatility of the logarithm.'),
  marketCorrelation: field.correlationCoefficient.describe("With the market's Brownian motion."),
};

const schema = z.strictObject({
  type: z.literal('stochastic-vol-rates'),
  ...assetFields,
  volatility: field.perAsset(field.volatility).describe("Today's annual volatilities."),
  rate: field.rate.min(0).describe("Today's interest rate."),
  marketCorrelation: field.correlationCoefficient.describe("Of each asset with the market's Brownian motion."),
  volatilityProcess: z.strictObject({ mean: field.perAsset(field.volatility.positive().max(5)), ...dynamics }),
  rateProcess: z.strictObject({ mean: field.rate.positive().max(1), ...dynamics }),
});

type Spec = z.output<typeof schema>;

/** Stands in for a starting value of 0, whose logarithm the process cannot hold. */
const NEARLY_ZERO = 1e-7;

/** A positive process whose logarithm is an Ornstein-Uhlenbeck process, stepped exactly. */
function revertingProcess(
  setup: PathSetup,
  starts: readonly number[],
  spec: Spec['volatilityProcess'],
): { names: Names; logs: Row[]; shocks: Row[] } {
  const { block, timeline } = setup;
  const { meanReversion: beta, volatility, marketCorrelation: rho } = spec;
  const means = field.forEachAsset(spec.mean, starts.length);
  const logs = block.states(
    starts.length,
    starts.map((start, i) => log(Math.max(start, NEARLY_ZERO) / means[i])),
  );
  const shocks = block.scratches(starts.length);
  const decay = (at: number): number => exp(-beta * timeline.dt(at));
  const deviation = (at: number): number =>
    volatility * Math.sqrt(beta === 0 ? timeline.dt(at) : -expm1(-2 * beta * timeline.dt(at)) / (2 * beta));
  return { names: { means, logs, own: shocks, decay, deviation, rho }, logs, shocks };
}

function simulate(setup: PathSetup, spec: Spec): ModelPaths {
  const { block, random, timeline, market } = setup;
  const assets = market.spots.length;
  const starts = market.volatilities.map((curve) => curve.at(0));
  const prices = block.states(assets, market.spots);
  const volatilities = block.states(assets, starts);
  const discount = block.state(1);
  const [moves, shocks] = tabulate(2, () => block.scratches(assets));
  const marketShock = block.scratch();
  const volatility = revertingProcess(setup, starts, spec.volatilityProcess);
  const rate = revertingProcess(setup, [market.interest.at(0)], spec.rateProcess);
  const dividends = perCurve(market.yields, (curve) => timeline.during(curve));

  const normals = [marketShock, ...shocks, ...volatility.shocks, ...rate.shocks];
  const { dt } = timeline;
  const step = new Program(block).call(() => random.normals(normals));
  // Prices step with the rate and the variance that are expected halfway, which are known beforehand: the discounted
  // prices are then exact martingales.
  const r = step.with(rate.names).value('sum(means * exp(logs * sqrt(decay) + deviation^2 / 4))');
  const sigma = step
    .with({ ...volatility.names, dt })
    .list('means * exp(logs * sqrt(decay) + deviation^2 / 2) * sqrt(dt)');
  for (const { names, shocks: own, logs } of [rate, volatility]) {
    const process = step.with({ ...names, marketShock });
    process.setAll(own, 'rho * marketShock + sqrt(1 - rho^2) * own');
    process.setAll(logs, 'logs * decay + deviation * own');
  }
  step.with(volatility.names).setAll(volatilities, 'means * exp(logs)');
  step
    .with({ rho: spec.marketCorrelation, marketShock, shocks })
    .setAll(shocks, 'rho * marketShock + sqrt(1 - rho^2) * shocks');
  const formulas = step
    .with({ r, sigma, dt, prices, shocks, discount, dividends, spread: market.discountSpread })
    .define({ interest: 'exp(r * dt)', forwards: 'prices * interest * exp(-dividends * dt)' });
  formulas.setAll(prices, 'forwards * exp(sigma * (shocks - sigma / 2))');
  formulas.setAll(moves, 'prices - forwards');
  formulas.set(discount, 'discount / interest * exp(-spread * dt)');

  const commonState = { value: rate.logs[0], shock: rate.shocks[0] };
  return { prices, moves, shocks, sideShocks: volatility.shocks, commonState, volatilities, discount, step };
}

/** One standard deviation of its logarithm above the larger of each volatility's start and its mean. */
function highVolatilities(
  { volatility, volatilityProcess: process }: Spec,
  assets: number,
  maturity: number,
): number[] {
  const means = field.forEachAsset(process.mean, assets);
  const rise = exp(process.volatility * Math.sqrt(Math.min(maturity, 0.5 / process.meanReversion)));
  return field.forEachAsset(volatility, assets).map((start, i) => rise * Math.max(start, means[i]));
}

/** Rogers' (2016, section 3.8) lognormal volatilities and Black-Karasinski rate, tied by one market factor. */
export const stochasticVolRates: ModelDefinition<typeof schema> = {
  schema,
  resolve(spec) {
    const assets = countAssets(spec);
    const pace = [spec.volatilityProcess, spec.rateProcess].map((p) =>
      Math.max(p.meanReversion, 4 * square(p.volatility)),
    );
    const quotes = readPerAsset(spec.volatility, assets, ['model', 'volatility'], volatilityQuoteOf);
    return {
      assets,
      market: resolveMarket({ ...spec, correlation: square(spec.marketCorrelation) }, quotes),
      hasRandomVolatility: true,
      proportional: true,
      advisedStep: (maturity) => Math.min(maturity / 32, 1 / 16, 0.1 / Math.max(...pace)),
      weakOrder: 1,
      hasRandomRate: true,
      tailVolatilities: (maturity) => highVolatilities(spec, assets, maturity),
      cost: 5,
      simulate: (setup) => simulate(setup, spec),
    };
  },
};
