// What must hold for both methods that are built on a chain.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { priceLocally } from '../../../../dist/client/local.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';
import { inlineExecutor, priceAll, priceOne } from '../../../support/pricing.js';
import { bermudanPrice, expectBounds, NOISE, ONE_ASSET, PUT } from './truths.js';

const METHODS = [
  { type: 'ssap', paths: 50_000, primalPaths: 100_000 },
  { type: 'coercion', bins: 100, block: 250, primalPaths: 100_000, dualPaths: 1000, subPaths: 200 },
];

const DATES = [0, 0.2, 0.4, 0.6, 0.8, 1];
const put = (price) => Math.max(40 - price, 0);
const NORMAL = { type: 'bachelier', spot: -2, volatility: 10, rate: 0.1, dividend: 0.1 };
const NO_JUMPS = { type: 'merton', jumpIntensity: 0, jumpMean: 0, jumpVolatility: 0 };
const STILL = { meanReversion: 0, volatility: 0, marketCorrelation: 0 };
const FIXED_VOL_AND_RATE = {
  type: 'stochastic-vol-rates',
  marketCorrelation: 0.3,
  volatilityProcess: { mean: 0.3, ...STILL },
  rateProcess: { mean: 0.06, ...STILL },
};

// On one asset the key is the whole state, so both bounds are close to the price.
const ONE_DIMENSIONAL = [
  { name: 'a put' },
  { name: 'steps between the dates', model: { maxStep: 0.07 } },
  { name: 'another model', model: NO_JUMPS },
  { name: 'a discount factor that each path carries', model: FIXED_VOL_AND_RATE },
  { name: 'uneven dates that leave out today', contract: { dates: [0.1, 0.75, 1] }, times: [0.1, 0.75, 1] },
  { name: 'a lock-out', model: { spot: 25 }, contract: { firstExercise: 0.5 }, times: [0.6, 0.8, 1] },
  { name: 'a knock-out', contract: { knockOut: { above: 38 } }, alive: (price) => price < 38 },
  {
    name: 'a knock-out on dates without exercise',
    contract: { knockOut: { below: 28 }, firstExercise: 0.7 },
    alive: (price) => price > 28,
    reward: (price, time) => (time > 0.7 ? put(price) : 0),
  },
  { name: 'negative prices', model: NORMAL, contract: { strike: 0 }, reward: (price) => Math.max(-price, 0) },
  {
    name: 'a custom payoff',
    contract: { type: 'custom', strike: undefined, payoff: 'min(40 - S[1], 9)' },
    reward: (price) => Math.min(put(price), 9),
  },
];

describe.each(METHODS)('$type', (method) => {
  const price = (model, contract) =>
    priceOne({ model: { ...ONE_ASSET, ...model }, contract: { ...PUT, ...contract }, method });

  test.each(ONE_DIMENSIONAL)('agrees with quadrature for $name', async (given) => {
    const { model, contract, times = DATES, reward = put, alive } = given;
    const truth = bermudanPrice({ ...ONE_ASSET, ...model }, times, reward, alive);
    const result = await price(model, contract);
    expectBounds(result, truth, 0.04);
    expect(Math.abs(result.direct / truth - 1)).toBeLessThan(0.03);
    expect(result.warnings).toEqual([]);
  });

  test('exercises today where that is best', async () => {
    const { direct, lower, upper, diagnostics } = await price({ spot: 15 });
    expect([direct, lower.value]).toEqual([25, 25]);
    expect(upper?.value ?? 25).toBeCloseTo(25, 2);
    expect(diagnostics.exercise.probabilities[0]).toBe(1);
  });

  test('finds the best date when nothing is random', async () => {
    const model = { spot: 100, volatility: 0, rate: 0.5, dividend: 0.3 };
    const best = Math.max(...[0, 1, 2, 3, 4, 5].map((t) => 100 * Math.exp(-0.3 * t) - 90 * Math.exp(-0.5 * t)));
    const result = await price(model, { type: 'call', strike: 90, maturity: 5 });
    for (const value of [result.price, result.direct, result.lower.value]) expect(value).toBeCloseTo(best, 3);
    expect(result.diagnostics.exercise.probabilities).toEqual([0, 0, 1, 0, 0, 0]);
  });

  test('prices a European option with one estimate for both bounds', async () => {
    const result = await price({}, { exercise: 'european', dates: undefined });
    expectBounds(result, bermudanPrice(ONE_ASSET, [1], put), 0.02);
    expect(result.upper).toEqual(result.lower);
    expect(result.price).toBe(result.lower.value);
  });

  test('says so where the option is knocked out from the start', async () => {
    const result = await price({}, { knockOut: { below: 37 } });
    expect([result.direct, result.price]).toEqual([0, 0]);
    expect(result.warnings.join()).toMatch(/has reached knockOut\.below, 37, so the option is already knocked out/);
  });

  test('fails, rather than prices, a payoff that is NaN on some paths', async () => {
    const contract = { ...PUT, type: 'custom', strike: undefined, payoff: 'log(S[1] - 30)' };
    const [result] = await priceAll({ model: ONE_ASSET, contract, method });
    expect(result.error).toMatch(/contract.payoff is NaN/);
  });
});

test('the bounds hold the price of any option on one asset, however poor the chain', async () => {
  const percent = (min, max) => fc.integer({ min, max }).map((x) => x / 100);
  const market = fc.record({ volatility: percent(10, 80), rate: percent(-5, 15), dividend: percent(0, 15) });
  const choices = [fc.constantFrom('call', 'put'), fc.constantFrom('bank', 'asset'), fc.integer({ min: 2, max: 30 })];
  const property = fc.asyncProperty(market, ...choices, fc.nat(), async (given, type, numeraire, bins, seed) => {
    const model = { ...ONE_ASSET, spot: 40, ...given };
    const truth = bermudanPrice(model, DATES, (price) => Math.max(type === 'put' ? 40 - price : price - 40, 0));
    const method = [
      { type: 'ssap', cells: bins, paths: 100, primalPaths: 5000 },
      { type: 'coercion', bins, block: 2, primalPaths: 5000, dualPaths: 1000, subPaths: bins - 1, numeraire },
    ];
    const [ssap, coercion] = await priceAll({ seed, model, contract: { ...PUT, type }, method });
    for (const { lower } of [ssap, coercion]) expect(lower.value - NOISE * lower.stdError).toBeLessThan(truth);
    expect(coercion.upper.value + NOISE * coercion.upper.stdError).toBeGreaterThan(truth);
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

/** Holds back shards that are asked for together, and finishes the last one first. */
function reversingExecutor() {
  const inline = inlineExecutor();
  const waiting = [];
  async function drain() {
    for (const { shard, resolve } of waiting.splice(0).reverse()) resolve(await inline.execute(shard));
  }
  const execute = (shard) => new Promise((resolve) => waiting.push({ shard, resolve }) === 1 && setImmediate(drain));
  return { shards: inline.shards, execute };
}

test('results are the same to the bit on threads and in any order of completion', async () => {
  const study = {
    model: { ...ONE_ASSET, assets: 3, correlation: 0.2 },
    contract: { ...PUT, underlying: 'min' },
    method: [
      { type: 'ssap', paths: 400_000 },
      { type: 'coercion', bins: 100, block: 4000, primalPaths: 400_000, dualPaths: 6000, numeraire: 'asset' },
    ],
  };
  const reversing = reversingExecutor();
  const inOrder = await priceAll(study);
  expect(await priceAll(study, reversing)).toEqual(inOrder);
  expect((await priceLocally(validateStudy(study), { threads: 2 })).scenarios).toEqual(inOrder);
  for (const kind of ['ssap.tally', 'ssap.primal', 'coercion.tally', 'coercion.primal', 'coercion.dual']) {
    expect(reversing.shards.filter((shard) => shard.kind === kind).length, kind).toBeGreaterThan(1);
  }
});
