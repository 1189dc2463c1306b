import { z } from 'zod';
import { Program } from '../formulas/program.js';
import { kernels } from '../kernels/paths.js';
import { valueAt } from '../simulation/block.js';
import * as common from './market.js';
import type { ModelDefinition, ModelPaths, PathSetup } from './model.js';

const schema = z.strictObject({
  type: z.literal('black-scholes'),
  ...common.marketFields,
  volatility: common.volatilityField,
});

function simulate(setup: PathSetup): ModelPaths {
  const { block, random, timeline, market } = setup;
  const assets = market.spots.length;
  const prices = block.states(assets, market.spots);
  const moves = block.scratches(assets);
  const shocks = block.scratches(assets);
  const growths = common.growthSchedules(setup);
  const volatilities = common.volatilitySchedules(setup);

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
  return { prices, moves, shocks, volatilities, discount: common.discountSchedule(setup), step };
}

/** dS / S = (rate − dividend) dt + volatility dW, stepped exactly. */
export const blackScholes: ModelDefinition<typeof schema> = {
  schema,
  resolve(spec) {
    const assets = common.countAssets(spec);
    return {
      assets,
      market: common.resolveMarket(assets, spec),
      proportional: true,
      law: 'lognormal',
      cost: 1,
      simulate,
    };
  },
};
