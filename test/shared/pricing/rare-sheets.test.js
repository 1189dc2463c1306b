// Term sheets that seldom pay, whose paths are drawn under drifts. The truths are closed forms, or a tree.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectBrackets, expectInterval, expectNear } from '../../support/bounds.js';
import { priceOne } from '../../support/pricing.js';
import { bermudan, blackScholes, merton, normalCdf } from '../../support/truths.js';

const between = (low, high) => fc.integer({ min: 0, max: 100 }).map((step) => low + ((high - low) * step) / 100);
const model = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.03 };
const sheet = (...events) => ({ type: 'term-sheet', events });

function chanceAbove(level, time, { spot, volatility, rate } = model) {
  return normalCdf((Math.log(spot / level) + (rate - volatility ** 2 / 2) * time) / (volatility * Math.sqrt(time)));
}

it('prices calls and puts far out of the money, and both at once', async () => {
  const drawn = fc.record({
    volatility: between(0.1, 0.5),
    deviations: between(2, 3.8),
    signs: fc.constantFrom([1], [-1], [1, -1]),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(drawn, async ({ volatility, deviations, signs, seed }) => {
    const market = { ...model, volatility };
    const legs = signs.map((sign) => ({ sign, strike: 100 * Math.exp(sign * deviations * volatility) }));
    const events = legs.map(({ sign, strike }) => ({ dates: 1, pay: `max(${sign} * (S[1] - ${strike}), 0)` }));
    const result = await priceOne({ seed, model: market, contract: sheet(...events) });
    expect(result.diagnostics.sampling).toBeDefined();
    const values = legs.map(({ sign, strike }) => blackScholes(sign, { ...market, strike, maturity: 1 }));
    expectBrackets(result, values[0] + (values[1] ?? 0));
  });
  await fc.assert(property, { seed: 1, numRuns: 12, endOnFailure: true });
});

it('draws jumps more often where it takes them to reach the money, as it does for a custom payoff', async () => {
  const drawn = fc.record({
    jumpIntensity: between(0.3, 1.5),
    jumpMean: between(-0.12, -0.05),
    strike: between(62, 70),
    isSheet: fc.boolean(),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(drawn, async ({ strike, isSheet, seed, ...jumps }) => {
    const market = { ...model, ...jumps, type: 'merton', volatility: 0.15, jumpVolatility: 0.1 };
    const [payoff, maturity, tolerance] = [`max(${strike} - S[1], 0)`, 0.25, 0.02];
    const custom = { type: 'custom', payoff, maturity, exercise: 'european' };
    const contract = isSheet ? sheet({ dates: maturity, pay: payoff }) : custom;
    const result = await priceOne({ seed, tolerance, model: market, contract });
    expect(result.diagnostics.sampling.jumpFactor).toBeGreaterThan(1.5);
    // The least of these prices are too small to be held to the tolerance.
    expectInterval(result, merton(-1, { ...market, strike, maturity }));
  });
  await fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
});

it('bounds a Bermudan put far out of the money', async () => {
  const contract = sheet({ dates: { from: 0.25, to: 1, count: 4 }, exercise: '60 - S[1]' });
  const result = await priceOne({ model, contract });
  const truth = bermudan(-1, { ...model, strike: 60, maturity: 1, dates: 4 });
  expect(result.diagnostics.sampling).toBeDefined();
  expectBrackets(result, truth, { slack: 0.003 * truth });
});

it("gives the chances of its payments and its life under the model's own measure", async () => {
  const contract = sheet(
    { name: 'sure', dates: 0.5, pay: 0 },
    { name: 'lapse', dates: 1, when: 'S[1] < 100', redeem: 0 },
    { name: 'prize', dates: 1, when: 'S[1] > 180', redeem: 100 },
    { name: 'end', dates: 2, redeem: 0 },
  );
  const { diagnostics, lower } = await priceOne({ model, contract, method: { primalPaths: 400_000 } });
  const [prize, lapse] = [chanceAbove(180, 1), 1 - chanceAbove(100, 1)];
  const chances = Object.fromEntries(diagnostics.cashFlows.map(({ name, probability }) => [name, probability]));
  expect(diagnostics.sampling).toBeDefined();
  expectNear(lower, 100 * Math.exp(-model.rate) * prize);
  expect(chances.sure).toBeCloseTo(1, 9);
  expect(chances.prize / prize).toBeCloseTo(1, 1);
  expect(chances.lapse).toBeCloseTo(lapse, 1);
  expect(chances.lapse + chances.prize + chances.end).toBeCloseTo(1, 1);
  expect(diagnostics.expectedLife).toBeCloseTo(2 - lapse - prize, 1);
});

it('gives its Greeks', async () => {
  const valueAt = (moved) => blackScholes(-1, { ...model, strike: 55, maturity: 1, ...moved });
  const slope = (field, by) =>
    (valueAt({ [field]: model[field] + by }) - valueAt({ [field]: model[field] - by })) / (2 * by);
  const { greeks } = await priceOne({ model, contract: sheet({ dates: 1, pay: 'max(55 - S[1], 0)' }), greeks: true });
  for (const [found, truth] of [
    [greeks.delta[0], slope('spot', 0.1)],
    [greeks.vega[0], slope('volatility', 0.001)],
  ]) {
    expectNear(found, truth);
    expect(found.stdError).toBeLessThan(0.05 * Math.abs(truth));
  }
});
