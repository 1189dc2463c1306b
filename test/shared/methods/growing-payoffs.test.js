import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { productIn } from '../../../dist/shared/contracts/products.js';
import { parse } from '../../../dist/shared/formulas/parse.js';
import { powersOf } from '../../../dist/shared/problem/payoff-growth.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectBrackets, expectInterval, expectNear } from '../../support/bounds.js';
import { priceOne } from '../../support/pricing.js';
import { bermudan, blackScholes, hestonMoment, normalCdf } from '../../support/truths.js';

const between = (low, high) => fc.integer({ min: 0, max: 100 }).map((step) => low + ((high - low) * step) / 100);
const pairOf = (each) => fc.tuple(each, each);
const problemOf = (study) => validateStudy(study).scenario(0).problem;
const custom = (payoff, maturity, dates) => ({ type: 'custom', payoff, maturity, exercise: 'bermudan', dates });

const lognormal = { type: 'black-scholes', spot: 100, volatility: 0.3, rate: 0.03 };
const heston = {
  type: 'heston',
  spot: 100,
  rate: 0.03,
  variance: 0.09,
  longVariance: 0.08,
  meanReversion: 1,
  volOfVariance: 0.7,
  spotVarianceCorrelation: -0.7,
};

describe('the powers with which a payoff grows', () => {
  const powersIn = (payoff) =>
    powersOf(problemOf({ model: { ...lognormal, assets: 2 }, contract: custom(payoff, 1, 4) }));

  it.each([
    ['S[1] * S[2] / 100 - 100', 2, 0],
    ['100 * S[1] / S[2] - 100', 1, 1],
    ['max(S[1] - 100, 0)^3', 3, 0],
    ['10000 / S[1] - 100', 0, 1],
  ])('are found in %s', (payoff, up, down) => {
    expect(powersIn(payoff)).toEqual({ up: expect.closeTo(up, 3), down: expect.closeTo(down, 3) });
  });

  it.each(['max(S) - 100', 'S[1] - S[2]', '100 - S[1] * S[2] / 100', 'min(S[1]^2, 20000)', '-log(S[1] / 100)'])(
    'are not beyond those of a call in %s',
    (payoff) => expect(powersIn(payoff)).toBeUndefined(),
  );
});

describe('the one product that a payoff depends on', () => {
  const powersIn = (payoff) => productIn(parse(payoff), 3)?.weights;

  it.each([
    ['max(S[1] * S[2] / 100 - 100, 0) * exp(-t)', { 0: 1, 1: 1 }],
    ['100 - 100 * S[1] / S[3]', { 0: 1, 2: -1 }],
    ['sqrt(S[1] * S[2]^3) - 100', { 0: 0.5, 1: 1.5 }],
    ['(S[1] / S[2] > 1) * (S[2] / S[1] + 1)', { 0: 1, 1: -1 }],
  ])('is found in %s', (payoff, powers) => expect(Object.fromEntries(powersIn(payoff))).toEqual(powers));

  it.each(['S[2] * (S[1] - 100)', 'S[1] * S[2] - S[3]', 'S[1] * S[2] / S[2]', 'S[1] * S[2] + S[1] / S[2]', 't'])(
    'is not found in %s',
    (payoff) => expect(powersIn(payoff)).toBeUndefined(),
  );

  it('is not sought under bachelier, whose prices may be negative', async () => {
    const model = { type: 'bachelier', spot: [5, -3], volatility: 10, rate: 0 };
    const contract = { type: 'custom', payoff: '(S[1] * S[2])^2', maturity: 1, exercise: 'european' };
    expectBrackets(await priceOne({ model, contract }), (25 + 100) * (9 + 100));
  });
});

it("finds Heston's moments, and where they explode", () => {
  const models = fc.record({
    variance: between(0.01, 0.15),
    meanReversion: between(0.3, 4),
    volOfVariance: between(0.1, 1),
    spotVarianceCorrelation: between(-0.9, 0.3),
  });
  const seen = { finite: 0, infinite: 0 };
  const property = fc.property(models, fc.constantFrom(-3, -1, 2, 6), between(0.5, 3), (own, power, maturity) => {
    const model = { ...heston, ...own };
    const found = problemOf({ model, contract: custom('S[1]', maturity, 4) }).model.logMoment(0, power, maturity);
    const truthAt = (share) => Math.log(hestonMoment(model, power, share * maturity));
    expect(found).toBeGreaterThanOrEqual(truthAt(0.9));
    expect(found).toBeLessThanOrEqual(truthAt(1.1));
    seen[found < Infinity ? 'finite' : 'infinite']++;
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
  expect(Math.min(seen.finite, seen.infinite)).toBeGreaterThan(20);
});

describe('payoffs that outgrow a call meet the tolerance', () => {
  // Under Black-Scholes a product of powers is lognormal itself, so a tree prices a call on it.
  it('on products, ratios and powers of lognormal prices', async () => {
    const studies = fc.record({
      powers: fc.constantFrom([1, 1], [1, -1], [2, 0], [-1, 0], [1.5, 0.5]),
      volatility: pairOf(between(0.2, 0.45)),
      dividend: pairOf(between(0.03, 0.15)),
      correlation: between(-0.3, 0.8),
      maturity: between(1, 3),
      strike: between(85, 115),
    });
    const property = fc.asyncProperty(studies, async ({ powers: [a, b], maturity, strike, ...market }) => {
      const { volatility, dividend, correlation } = market;
      const { rate } = lognormal;
      const [first, second] = [a * volatility[0], b * volatility[1]];
      const variance = first ** 2 + second ** 2 + 2 * correlation * first * second;
      const driftOf = (i) => rate - dividend[i] - volatility[i] ** 2 / 2;
      const carry = a * driftOf(0) + b * driftOf(1) + variance / 2;
      const terms = { spot: 100, strike, maturity, rate, dividend: rate - carry, volatility: Math.sqrt(variance) };
      const truth = bermudan(1, { ...terms, dates: 8 });
      const contract = custom(`100 * (S[1] / 100)^(${a}) * (S[2] / 100)^(${b}) - ${strike}`, maturity, 8);
      const result = await priceOne({ model: { ...lognormal, ...market }, contract });
      expectBrackets(result, truth, { slack: 2e-4 * truth });
      expect(result.warnings).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 10, endOnFailure: true });
  });

  // It is never worth exercising early, but a rule that did so on one path in a thousand would lose half a per cent.
  it.each([
    ['a custom payoff', (payoff) => custom(payoff, 3, 4)],
    ['a term sheet', (exercise) => ({ type: 'term-sheet', events: [{ dates: [0.75, 1.5, 2.25, 3], exercise }] })],
  ])('on a cube whose far tail decides, as %s', async (_, contractOf) => {
    const [volatility, dividend, rate] = [0.34, 0.11, 0.05];
    const carry = 3 * (rate - dividend + volatility ** 2);
    const cube = { spot: 100, strike: 116, maturity: 3, rate, dividend: rate - carry, volatility: 3 * volatility };
    const model = { ...lognormal, volatility, dividend, rate };
    for (const seed of [1, 2, 3, 4]) {
      const result = await priceOne({ seed, model, contract: contractOf('S[1]^3 / 10000 - 116') });
      expectBrackets(result, blackScholes(1, cube));
    }
  });

  it('on an American call on a product, with its deltas', async () => {
    const model = { ...lognormal, assets: 2, volatility: 0.4, dividend: 0.15, correlation: 0.5 };
    const carry = 2 * (model.rate - 0.15) + 0.5 * 0.4 ** 2;
    const product = { strike: 100, maturity: 3, rate: model.rate, dividend: model.rate - carry, dates: 2000 };
    const truthAt = (spot) => bermudan(1, { ...product, spot, volatility: 0.4 * Math.sqrt(3) });
    const contract = { type: 'custom', payoff: 'S[1] * S[2] / 100 - 100', maturity: 3, exercise: 'american' };
    const result = await priceOne({ model, contract, greeks: ['delta'], tolerance: 0.01 });
    expect(result.diagnostics.sampling.shares.length).toBeGreaterThan(1);
    expectInterval(result, truthAt(100), 0.01);
    for (const delta of result.greeks.delta) expectNear(delta, (truthAt(102) - truthAt(98)) / 4, 0.002);
  });

  // Without dividends the discounted square rises on average, so it is held to the maturity.
  it("on the square of Heston's price", async () => {
    const result = await priceOne({ model: heston, contract: custom('S[1]^2 / 100', 3, 4) });
    expectBrackets(result, 100 * Math.exp(3 * heston.rate) * hestonMoment(heston, 2, 3));
    expect(result.warnings).toEqual([]);
  });

  it('on a term sheet that pays a product of many prices', async () => {
    const model = { ...lognormal, assets: 6, correlation: 0.5, volatility: 0.35 };
    const events = [{ dates: [2], pay: 'mean(S[1], S[2], S[3], S[4], S[5]) * S[6] / 100' }];
    const result = await priceOne({ model, contract: { type: 'term-sheet', events } });
    expectBrackets(result, 100 * Math.exp(2 * (model.rate + 0.5 * 0.35 ** 2)));
  });
});

describe('a payoff that is undefined before its first date', () => {
  const model = { ...lognormal, assets: 2 };
  const contractsOf = (payoff) => [
    { ...custom(payoff, 1, 2), firstExercise: 0.5 },
    { type: 'term-sheet', events: [{ dates: [0.5, 1], exercise: payoff }] },
  ];

  // Each is expected to rise faster than the rate, so it is held to the maturity, where its factor in time is 1.
  it.each([
    ['S[1]^2 / 100 * sqrt((t - 0.4) / 0.6)', 100 * Math.exp(0.03 + 0.3 ** 2)],
    ['S[1] * S[2] / 100 * (1 + log(t) / 2)', 100 * Math.exp(0.03)],
    ['(S[1] + S[2] + 0 * max(S)) * sqrt((t - 0.4) / 0.6)', 200],
  ])('is priced: %s', async (payoff, truth) => {
    for (const contract of contractsOf(payoff)) expectBrackets(await priceOne({ model, contract }), truth);
  });

  it.each(['S[1]', 'mean(S)'])(
    'is priced where %s is divided by a fixing that stands at 0 until it is set',
    async (price) => {
      const events = [
        { dates: [1], set: { fixing: price } },
        { dates: [1.5, 2], exercise: `${price} / fixing` },
      ];
      const result = await priceOne({ model, contract: { type: 'term-sheet', state: { fixing: 0 }, events } });
      expectBrackets(result, Math.exp(-model.rate));
    },
  );
});

describe('what growth does not excuse', () => {
  const few = { primalPaths: 4096, trainingPaths: 2048 };

  it('is a windfall that no path has met, beside a power that shows only further out', async () => {
    const terms = { ...lognormal, strike: 100, maturity: 1 };
    const payoff = 'max(S[1] - 100, 0) + 10000 * (S[1] > 350) + 1e-14 * S[1]^5';
    const contract = { type: 'custom', payoff, maturity: 1, exercise: 'european' };
    const chance = normalCdf((Math.log(100 / 350) + 0.03 - 0.3 ** 2 / 2) / 0.3);
    const windfall = 10000 * Math.exp(-0.03) * chance;
    const result = await priceOne({ model: lognormal, contract, method: few });
    expect(result.lower.stdError).toBeGreaterThan(windfall / 2);
    expectInterval(result, blackScholes(1, terms) + windfall);
  });

  it('is a payment without a variance', async () => {
    const warningsOf = async (maturity) =>
      (await priceOne({ model: heston, contract: custom('10000 / S[1]', maturity, 4), budget: 0.3 })).warnings.join();
    expect([3, 0.5].map((maturity) => hestonMoment(heston, -2, maturity) === Infinity)).toEqual([true, false]);
    expect(await warningsOf(3)).toMatch(/heavy tails/);
    expect(await warningsOf(0.5)).not.toMatch(/heavy tails/);
  });
});
