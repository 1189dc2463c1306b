import { z } from 'zod';
import * as field from '../fields/fields.js';
import { valueAt, type Schedule } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { readPerAsset, volatilityQuoteOf } from '../market/curves.js';
import { countAssets, proportionalFields, volatilityField } from '../market/fields.js';
import { resolveMarket } from '../market/market.js';
import { exp, expm1, square, tabulate } from '../numerics/elementary.js';
import type { Timeline } from '../paths/timeline.js';
import type { JumpLaw, ModelDefinition, ModelPaths, PathSetup } from './model.js';
import { correlationKnots, discountSchedule, growthSchedules, volatilitySchedules } from './schedules.js';

const schema = z.strictObject({
  type: z.literal('merton'),
  ...proportionalFields,
  volatility: volatilityField,
  jumpIntensity: field.perAsset(z.number().min(0).max(1000)).describe('Jumps a year.'),
  jumpMean: field.perAsset(z.number().min(-10).max(2)).describe('The mean of the log jump.'),
  jumpVolatility: field.perAsset(field.volatility.max(2)).describe('The standard deviation of the log jump.'),
});

/** Counts less likely than this are beyond the uniforms' resolution. */
const NEGLIGIBLE = 1e-10;

/** Each possible count of jumps costs a comparison, so a step is best kept to a few, and can take only so many. */
const ADVISED_JUMPS_A_STEP = 4;
const MOST_JUMPS_A_STEP = 32;

/** Beyond any count that is not negligible where `MOST_JUMPS_A_STEP` are expected. */
const MOST_COUNTED = 100;

/** The chances of more than 0, 1, 2, ... events where `mean` are expected, for as long as they are not negligible. */
function poissonTails(mean: number): number[] {
  let term = exp(-mean);
  const tails = [-expm1(-mean)];
  for (let count = 1; count < MOST_COUNTED; count++) {
    term *= mean / count;
    if (tails[count - 1] - term <= NEGLIGIBLE) break;
    tails.push(tails[count - 1] - term);
  }
  return tails;
}

/** The same for each step of a timeline, as one schedule for each count. */
function tailSchedules(intensity: number, { steps, dt }: Timeline): Schedule[] {
  const byStep = tabulate(steps, (step) => poissonTails(intensity * dt(step)));
  const counts = byStep.reduce((most, tails) => Math.max(most, tails.length), 1);
  return tabulate(counts, (count) => (step) => byStep[step][count] ?? 0);
}

/** The volatility at which a normal law holds the jumps' variance, and reaches one large jump within three deviations. */
function tailVolatility(diffusive: number, { intensity, mean, deviation }: JumpLaw, maturity: number): number {
  const oneJump = intensity > 0 ? (Math.abs(mean) + 2 * deviation) / 3 : 0;
  // Upward jumps spread the price more than its logarithm shows: this is the mean of (e^jump − 1)².
  const ofPrice = exp(2 * mean + 2 * square(deviation)) - 2 * exp(mean + square(deviation) / 2) + 1;
  const perJump = Math.max(square(mean) + square(deviation), ofPrice);
  return Math.sqrt(square(diffusive) + intensity * perJump + square(oneJump) / maturity);
}

/** `variance` is the diffusion's, up to the maturity. */
function logMoment(variance: number, { intensity, mean, deviation }: JumpLaw, power: number, maturity: number): number {
  const ofJump = (own: number): number => expm1(own * mean + square(own * deviation) / 2);
  const ofJumps = intensity > 0 ? intensity * maturity * (ofJump(power) - power * ofJump(1)) : 0;
  return (power * (power - 1) * variance) / 2 + ofJumps;
}

function simulate(setup: PathSetup, jumps: readonly JumpLaw[]): ModelPaths {
  const { block, random, timeline, market } = setup;
  const { dt } = timeline;
  const assets = jumps.length;
  const prices = block.states(assets, market.spots);
  const [moves, shocks, sizes, sizeShocks, counts, sideShocks] = tabulate(6, () => block.scratches(assets));
  const growths = growthSchedules(setup);
  const diffusive = volatilitySchedules(setup);
  const intensities = jumps.map(({ intensity }) => intensity);
  const means = jumps.map(({ mean }) => mean);
  const variances = jumps.map(({ deviation }) => square(deviation));
  const meanJumps = jumps.map(({ mean }, i) => expm1(mean + variances[i] / 2));
  const meanSquares = jumps.map(({ mean }, i) => square(mean) + variances[i]);
  const tailsAt = new Map(
    [...new Set(intensities)].map((intensity) => [intensity, tailSchedules(intensity, timeline)]),
  );

  // Uniforms become the counts.
  const step = new Program(block).call(() => {
    random.normals(shocks);
    random.normals(sizes);
    random.uniforms(counts);
  });
  market.correlation.mix(step, shocks);
  const tailsOf = intensities.map((intensity) => tailsAt.get(intensity) as Schedule[]);
  setup.shiftJumps?.(step, { uniforms: counts, chances: tailsOf.map(([ofAny]) => ofAny), sizes });
  jumps.forEach(({ intensity, mean, deviation }, i) => {
    const tails = tailsOf[i];
    const asset = step
      .with({ intensity, mean, deviation, tails, meanJump: meanJumps[i], dt })
      .with({ S: prices[i], z: shocks[i], size: sizes[i], count: counts[i], sigma: diffusive[i], growth: growths[i] })
      .with({ sizeShock: sizeShocks[i] })
      .define({ forward: 'S + S * growth' });
    asset.set(counts[i], 'sum(count <= tails)');
    asset.set(sizeShocks[i], 'sqrt(count) * deviation * size');
    asset.set(
      prices[i],
      'forward * exp(sigma * sqrt(dt) * z + count * mean + sizeShock - (sigma^2 / 2 + intensity * meanJump) * dt)',
    );
    asset.set(moves[i], 'S - forward');
    asset.set(sideShocks[i], 'count - intensity * dt');
  });

  const volatilities = intensities.map((intensity, i) => {
    const total = (sigma: number): number => Math.sqrt(square(sigma) + intensity * meanSquares[i]);
    const own = diffusive[i];
    return typeof own === 'number' ? total(own) : (at: number) => total(valueAt(own, at));
  });
  const law = { intensities, meanJumps, means, variances, meanSquares, diffusive };
  const jumpPaths = { ...law, counts, sizeShocks, sizeNormals: sizes };
  return { prices, moves, shocks, sideShocks, jumps: jumpPaths, volatilities, discount: discountSchedule(setup), step };
}

/** Black-Scholes with lognormal jumps (Merton, 1976), independent between assets and stepped exactly. */
export const merton: ModelDefinition<typeof schema> = {
  schema,
  resolve(spec) {
    const assets = countAssets(spec);
    const [intensities, means, deviations] = [spec.jumpIntensity, spec.jumpMean, spec.jumpVolatility].map((value) =>
      field.forEachAsset(value, assets),
    );
    const jumps = tabulate(assets, (i) => ({ intensity: intensities[i], mean: means[i], deviation: deviations[i] }));
    const market = resolveMarket(
      spec,
      readPerAsset(spec.volatility, assets, ['model', 'volatility'], volatilityQuoteOf),
    );
    const busiest = Math.max(...intensities);
    return {
      assets,
      market,
      knots: correlationKnots(market),
      proportional: true,
      jumpLaws: jumps,
      advisedStep: () => ADVISED_JUMPS_A_STEP / busiest,
      stepLimit: { years: MOST_JUMPS_A_STEP / busiest, field: 'model.jumpIntensity' },
      tailVolatilities: (maturity) =>
        jumps.map((own, i) => tailVolatility(Math.max(...market.volatilities[i].values), own, maturity)),
      logMoment: (asset, power, maturity) =>
        logMoment(market.volatilities[asset].map(square).integral(0, maturity), jumps[asset], power, maturity),
      cost: 4,
      simulate: (setup) => simulate(setup, jumps),
    };
  },
};
