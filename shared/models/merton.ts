import { z } from 'zod';
import { Program } from '../formulas/program.js';
import { exp, expm1, square, tabulate } from '../numerics/elementary.js';
import { valueAt, type Schedule } from '../simulation/block.js';
import * as field from '../study/fields.js';
import * as common from './market.js';
import type { ModelDefinition, ModelPaths, PathSetup } from './model.js';

const schema = z.strictObject({
  type: z.literal('merton'),
  ...common.marketFields,
  volatility: common.volatilityField,
  jumpIntensity: field.perAsset(z.number().min(0).max(1000)).describe('Jumps a year.'),
  jumpMean: field.perAsset(z.number().min(-10).max(2)).describe('The mean of the log jump.'),
  jumpVolatility: field.perAsset(field.volatility.max(2)).describe('The standard deviation of the log jump.'),
});

interface Jumps {
  readonly intensity: number;
  readonly mean: number;
  readonly deviation: number;
}

/** Counts less likely than this are beyond the uniforms' resolution. */
const NEGLIGIBLE = 1e-10;

/** The chance of more than `count` events where `mean` are expected. */
function poissonTail(mean: number, count: number): number {
  let term = exp(-mean);
  let tail = -expm1(-mean);
  for (let k = 1; k <= count; k++) tail -= term *= mean / k;
  return tail;
}

function simulate(setup: PathSetup, jumps: readonly Jumps[]): ModelPaths {
  const { block, random, timeline, market } = setup;
  const { dt } = timeline;
  const assets = jumps.length;
  const prices = block.states(assets, market.spots);
  const [moves, shocks, sizes, uniforms, sideShocks] = tabulate(5, () => block.scratches(assets));
  const growths = common.growthSchedules(setup);
  const diffusive = common.volatilitySchedules(setup);
  const longest = Math.max(0, ...tabulate(timeline.steps, dt));

  const step = new Program(block, { dt }).call(() => {
    random.normals(shocks);
    random.normals(sizes);
    random.uniforms(uniforms);
  });
  market.correlation.mix(step, shocks);
  jumps.forEach(({ intensity, mean, deviation }, i) => {
    let most = 1;
    while (poissonTail(intensity * longest, most) > NEGLIGIBLE) most++;
    const tails = tabulate(
      most,
      (count): Schedule =>
        (at) =>
          poissonTail(intensity * dt(at), count),
    );
    step.bind({ intensity, mean, deviation, tails, meanJump: expm1(mean + square(deviation) / 2) });
    step.bind({ S: prices[i], z: shocks[i], size: sizes[i], u: uniforms[i], sigma: diffusive[i], growth: growths[i] });
    step.define({
      count: 'sum(u <= tails)',
      jump: 'count * mean + sqrt(count) * deviation * size',
      forward: 'S + S * growth',
    });
    step.set(prices[i], 'forward * exp(sigma * sqrt(dt) * z + jump - (sigma^2 / 2 + intensity * meanJump) * dt)');
    step.set(moves[i], 'S - forward');
    step.set(sideShocks[i], 'count - intensity * dt');
  });

  const volatilities = jumps.map(({ intensity, mean, deviation }, i) => {
    const total = (sigma: number): number => Math.sqrt(square(sigma) + intensity * (square(mean) + square(deviation)));
    const own = diffusive[i];
    return typeof own === 'number' ? total(own) : (at: number) => total(valueAt(own, at));
  });
  return { prices, moves, shocks, sideShocks, volatilities, discount: common.discountSchedule(setup), step };
}

/** Black-Scholes with lognormal jumps (Merton, 1976), independent between assets and stepped exactly. */
export const merton: ModelDefinition<typeof schema> = {
  schema,
  resolve(spec) {
    const assets = common.countAssets(spec);
    const [intensities, means, deviations] = [spec.jumpIntensity, spec.jumpMean, spec.jumpVolatility].map((value) =>
      common.spread(value, assets),
    );
    const jumps = tabulate(assets, (i) => ({ intensity: intensities[i], mean: means[i], deviation: deviations[i] }));
    return {
      assets,
      market: common.resolveMarket(assets, spec),
      proportional: true,
      // A few jumps a step at most, since each possible count costs a comparison.
      longestStep: () => 4 / Math.max(...intensities),
      cost: 4,
      simulate: (setup) => simulate(setup, jumps),
    };
  },
};
