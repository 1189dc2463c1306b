import { z } from 'zod';
import { refuse } from '../errors.js';
import * as field from '../fields/fields.js';
import type { Schedule } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { readPerAsset, volatilityCurveField, volatilityQuoteOf, type VolatilitySpec } from '../market/curves.js';
import { countAssets, marketFields } from '../market/fields.js';
import { resolveMarket, type MarketSpec } from '../market/market.js';
import { clamp } from '../numerics/elementary.js';
import { dot } from '../numerics/vectors.js';
import type { ModelDefinition, ModelPaths, PathSetup } from './model.js';
import { deviationsOf, knotsBetween, shockSizes } from './normal-law.js';
import { correlationKnots, discountSchedule, growthSchedules, volatilitySchedules } from './schedules.js';

const schema = z.strictObject({
  type: z.literal('bachelier'),
  ...marketFields,
  spot: field.perAsset(field.amount).describe("Today's prices, of either sign."),
  volatility: field
    .perAsset(volatilityCurveField(field.amount.min(0)))
    .optional()
    .describe('Annual, in price units.'),
  diffusion: field.matrixOf(field.amount).optional().describe('A d×k matrix, in place of volatility and correlation.'),
});

type Spec = z.output<typeof schema>;

interface Covariance extends Pick<MarketSpec, 'correlation'> {
  volatility: VolatilitySpec | VolatilitySpec[];
}

/** The volatilities and correlation with the same covariance as the study's. */
function covarianceOf({ volatility, correlation, diffusion }: Spec): Covariance {
  if (diffusion === undefined) {
    return {
      volatility: volatility ?? refuse('model.volatility', 'is missing; give it, or model.diffusion', 'missing'),
      correlation,
    };
  }
  if (volatility !== undefined || correlation !== 0) {
    refuse('model.diffusion', 'takes the place of volatility and correlation; remove them, or it');
  }
  const ragged = diffusion.findIndex((row) => row.length !== diffusion[0].length);
  if (ragged >= 0) refuse(['model', 'diffusion', ragged], `needs ${diffusion[0].length} entries, as the first row has`);
  const norms = diffusion.map((row) => Math.sqrt(dot(row, row)));
  const cosine = (i: number, j: number): number => dot(diffusion[i], diffusion[j]) / (norms[i] * norms[j]) || 0;
  return {
    volatility: norms,
    correlation: norms.map((_, i) => norms.map((_, j) => (i === j ? 1 : clamp(cosine(i, j), -1, 1)))),
  };
}

function simulate(setup: PathSetup): ModelPaths {
  const { block, random, timeline, market } = setup;
  const assets = market.spots.length;
  const prices = block.states(assets, market.spots);
  const moves = block.scratches(assets);
  const shocks = block.scratches(assets);
  const growth = growthSchedules(setup);
  const volatilities = volatilitySchedules(setup);
  const byStep: number[][] = [];
  const deviationsAt = (at: number): number[] =>
    (byStep[at] ??= deviationsOf(shockSizes({ market, law: 'normal' }, timeline.times[at], timeline.times[at + 1])));
  const deviations = prices.map(
    (_, i): Schedule =>
      (at) =>
        deviationsAt(at)[i],
  );

  const step = new Program(block).call(() => random.normals(shocks));
  market.correlation.mix(step, shocks);
  const formulas = step.with({ prices, moves, shocks, growth, deviations });
  formulas.setAll(moves, 'deviations * shocks');
  formulas.setAll(prices, 'prices + (prices * growth + moves)');
  return { prices, moves, shocks, volatilities, discount: discountSchedule(setup), step };
}

/** dS = (rate − dividend) S dt + volatility dW. Each asset is stepped exactly. */
export const bachelier: ModelDefinition<typeof schema> = {
  schema,
  resolve(spec) {
    const assets = countAssets(spec);
    const { volatility, correlation } = covarianceOf(spec);
    const quotes = readPerAsset(volatility, assets, ['model', 'volatility'], volatilityQuoteOf);
    const market = resolveMarket({ ...spec, correlation }, quotes);
    // Where dividends differ by Δq, a step's correlation is off by a relative (Δq dt)² / 24.
    const isExact = market.correlation.flat === 0 || market.dividends.every((own) => own.equals(market.dividends[0]));
    return {
      assets,
      market,
      proportional: false,
      law: 'normal',
      knots: isExact ? correlationKnots(market) : knotsBetween(market, 0, Infinity),
      weakOrder: isExact ? undefined : 2,
      cost: 1,
      simulate,
    };
  },
};
