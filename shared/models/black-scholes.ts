import { z } from 'zod';
import { valueAt } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { kernels } from '../kernels/paths.js';
import { readPerAsset, volatilityQuoteOf } from '../market/curves.js';
import { countAssets, proportionalFields, volatilityField } from '../market/fields.js';
import { resolveMarket } from '../market/market.js';
import type { ModelDefinition, ModelPaths, PathSetup } from './model.js';
import { correlationKnots, discountSchedule, growthSchedules, volatilitySchedules } from './schedules.js';

const schema = z.strictObject({
  type: z.literal('black-scholes'),
  ...proportionalFields,
  volatility: volatilityField,
});

function simulate(setup: PathSetup): ModelPaths {
  const { block, random, timeline, market } = setup;
  const assets = market.spots.length;
  const prices = block.states(assets, market.spots);
  const moves = block.scratches(assets);
  const shocks = block.scratches(assets);
  const growths = growthSchedules(setup);
  const volatilities = volatilitySchedules(setup);

  const step = new Program(block).call(() => random.normals(shocks));
  market.correlation.mix(step, shocks);
  step.call((at) => {
    const rootDt = Math.sqrt(timeline.dt(at));
    for (let i = 0; i < assets; i++) {
      const deviation = valueAt(volatilities[i], at) * rootDt;
      kernels.lognormalStep(
        prices[i].address,
        moves[i].address,
        shocks[i].address,
        block.count,
        growths[i](at),
        deviation,
      );
    }
  });
  return { prices, moves, shocks, volatilities, discount: discountSchedule(setup), step };
}

/** dS / S = (rate − dividend) dt + volatility dW, stepped exactly. */
export const blackScholes: ModelDefinition<typeof schema> = {
  schema,
  resolve(spec) {
    const assets = countAssets(spec);
    const market = resolveMarket(
      spec,
      readPerAsset(spec.volatility, assets, ['model', 'volatility'], volatilityQuoteOf),
    );
    return {
      assets,
      market,
      knots: correlationKnots(market),
      proportional: true,
      law: 'lognormal',
      cost: 1,
      simulate,
    };
  },
};
