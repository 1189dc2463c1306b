import { z } from 'zod';
import { refuse } from '../errors.js';
import * as field from '../fields/fields.js';
import type { Schedule } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { countAssets, marketFields } from '../market/fields.js';
import { resolveMarket, type MarketSpec } from '../market/market.js';
import { clamp, log, sum } from '../numerics/elementary.js';
import type { ModelDefinition, ModelPaths, PathSetup } from './model.js';
import { discountSchedule, growthSchedules, volatilitySchedules } from './schedules.js';

const schema = z.strictObject({
  type: z.literal('bachelier'),
  ...marketFields,
  spot: field.perAsset(field.amount).describe("Today's prices, of either sign."),
  volatility: field
    .perAsset(field.curveOf(field.amount.min(0)))
    .optional()
    .describe('Annual, in price units.'),
  diffusion: field.matrixOf(field.amount).optional().describe('A d×k matrix, in place of volatility and correlation.'),
});

type Spec = z.output<typeof schema>;

/** The volatilities and correlation with the same covariance as the study's. */
function covarianceOf({ volatility, correlation, diffusion }: Spec): Pick<MarketSpec, 'volatility' | 'correlation'> {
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
  const dot = (a: number[], b: number[]): number => sum(a.map((x, k) => x * b[k]));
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
  // Early shocks grow with the forward, which stretches a step's variance by (e^2g − 1) / 2g.
  const stretch = growth.map((schedule): Schedule => (at) => {
    const g = schedule(at);
    return Math.abs(g) < 1e-8 ? 1 + g : (g * (2 + g)) / (2 * log(1 + g));
  });

  const step = new Program(block).call(() => random.normals(shocks));
  market.correlation.mix(step, shocks);
  const formulas = step.with({ prices, moves, shocks, growth, stretch, volatilities, dt: timeline.dt });
  formulas.setAll(moves, 'volatilities * sqrt(stretch * dt) * shocks');
  formulas.setAll(prices, 'prices + (prices * growth + moves)');
  return { prices, moves, shocks, volatilities, discount: discountSchedule(setup), step };
}

/** dS = (rate − dividend) S dt + volatility dW. Each asset is stepped exactly. */
export const bachelier: ModelDefinition<typeof schema> = {
  schema,
  resolve(spec) {
    const assets = countAssets(spec);
    const market = resolveMarket(assets, { ...spec, ...covarianceOf(spec) });
    // Where dividends differ by Δq, a step's correlation is off by a relative (Δq dt)² / 24.
    const isExact = market.correlation.flat === 0 || market.dividends.every((own) => own.equals(market.dividends[0]));
    return {
      assets,
      market,
      proportional: false,
      law: 'normal',
      weakOrder: isExact ? undefined : 2,
      cost: 1,
      simulate,
    };
  },
};
