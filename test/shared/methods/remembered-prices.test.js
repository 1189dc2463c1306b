// Term sheets whose payments move with earlier prices: forward starts, ratchets, variance, and indices that compound.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { powersOf } from '../../../dist/shared/problem/payoff-growth.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectBrackets, expectInterval } from '../../support/bounds.js';
import { priceOne } from '../../support/pricing.js';
import { black, blackScholes } from '../../support/truths.js';

const between = (low, high) => fc.integer({ min: 0, max: 100 }).map((step) => low + ((high - low) * step) / 100);
const RATE = 0.03;
const MARKET = { spot: 100, rate: RATE };
const MODELS = {
  'black-scholes': { volatility: 0.25 },
  merton: { volatility: 0.2, jumpIntensity: 0.5, jumpMean: -0.1, jumpVolatility: 0.1 },
  heston: {
    variance: 0.05,
    longVariance: 0.06,
    meanReversion: 1.5,
    volOfVariance: 0.75,
    spotVarianceCorrelation: -0.7,
  },
};
const modelOf = (type) => ({ type, ...MARKET, ...MODELS[type] });
const lognormal = modelOf('black-scholes');

/** `total` starts at `start`, becomes `next` on each of `count` dates, and `pay` is paid after the last. */
const running = ({ start, next, pay, maturity = 1, count = 252 }) => ({
  type: 'term-sheet',
  state: { last: 100, total: start },
  define: { gain: 'S[1] / last - 1' },
  events: [
    { dates: { from: maturity / count, to: maturity, count }, set: { total: next, last: 'S[1]' } },
    { dates: maturity, pay },
  ],
});

const forwardStart = (pay, placeholder = 100) => ({
  type: 'term-sheet',
  state: { fixed: placeholder },
  events: [
    { dates: 1, set: { fixed: 'S[1]' } },
    { dates: 3, pay },
  ],
});

describe('the powers with which such payments grow', () => {
  const powersIn = (contract) => powersOf(validateStudy({ model: lognormal, contract }).scenario(0).problem);

  it('are those of a call for a forward start, though it divides by a price', () => {
    expect(powersIn(forwardStart('max(S[1] / fixed - 1, 0)'))).toBeUndefined();
  });

  it.each([
    ['(S[1] / fixed)^3', { up: 3, down: 0 }],
    ['fixed / S[1]', { up: 0, down: 1 }],
  ])('are found in %s', (pay, { up, down }) => {
    expect(powersIn(forwardStart(pay))).toEqual({ up: expect.closeTo(up, 1), down: expect.closeTo(down, 1) });
  });
});

// Each period's mean gain is known whatever came before, so these have the same closed form under every model.
describe.each(Object.keys(MODELS))('under %s', (type) => {
  it('a leveraged index compounds its mean gain', async () => {
    const terms = fc.record({ leverage: between(-1, 2.5), count: fc.constantFrom(12, 52, 252), seed: fc.nat() });
    const property = fc.asyncProperty(terms, async ({ leverage, count, seed }) => {
      const contract = running({ start: 100, next: `total * (1 + ${leverage} * gain)`, pay: 'total', count });
      const result = await priceOne({ seed, model: modelOf(type), contract });
      expectBrackets(result, 100 * Math.exp(-RATE) * (1 + leverage * Math.expm1(RATE / count)) ** count);
    });
    await fc.assert(property, { seed: 1, numRuns: 4, endOnFailure: true });
  });

  it("a strip of each quarter's return meets the tolerance, and does not warn", async () => {
    const contract = running({ start: 0, next: 'total + 1 + gain', pay: 'total', maturity: 3, count: 12 });
    const result = await priceOne({ model: modelOf(type), contract });
    expectBrackets(result, 12 * Math.exp(RATE / 4 - 3 * RATE));
    expect(result.warnings).toEqual([]);
  });
});

it.each([0, 1, 100])(
  'a forward start is Black-Scholes, whatever its state is before the fixing: %i',
  async (before) => {
    const result = await priceOne({
      model: lognormal,
      contract: forwardStart('100 * max(S[1] / fixed - 1, 0)', before),
    });
    expectBrackets(result, Math.exp(-RATE) * blackScholes(1, { ...lognormal, strike: 100, maturity: 2 }));
  },
);

it("a ratchet is a sum of Black's calls", async () => {
  const terms = fc.record({ volatility: between(0.1, 0.5), strike: between(-0.02, 0.05), seed: fc.nat() });
  const property = fc.asyncProperty(terms, async ({ volatility, strike, seed }) => {
    const contract = running({ start: 0, next: `total + max(gain - ${strike}, 0)`, pay: '100 * total', count: 12 });
    const each = black(1, Math.exp(RATE / 12), 1 + strike, volatility / Math.sqrt(12));
    expectBrackets(
      await priceOne({ seed, model: { ...lognormal, volatility }, contract }),
      1200 * Math.exp(-RATE) * each,
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
});

it('a variance swap is priced to the tolerance of what it really pays', async () => {
  const contract = running({ start: 0, next: 'total + log(1 + gain)^2', pay: '100 * (total - 0.05)' });
  const variance = lognormal.volatility ** 2;
  const realised = variance + (RATE - variance / 2) ** 2 / 252;
  expectBrackets(await priceOne({ model: lognormal, contract }), 100 * Math.exp(-RATE) * (realised - 0.05));
});

it('an index that never reaches its strike is known only to be worth little', async () => {
  const contract = running({ start: 100, next: 'total * (1 + 3 * gain)', pay: 'max(total - 1e9, 0)' });
  const { interval, warnings } = await priceOne({ model: lognormal, contract, budget: 0.2 });
  expect(interval).toEqual([0, expect.closeTo(0, 1)]);
  expect(warnings.join()).toMatch(/None of \d+ paths ended in the money/);
});

it.each([
  ['of the price', 'S[1] > 900', 900, 3],
  ['of the return', 'S[1] / fixed > 6', 600, 2],
])('a windfall far out %s stays within the interval, beside ordinary payments', async (_, when, level, years) => {
  const contract = forwardStart(`100 * S[1] / fixed + 1e8 * (${when}) * min(fixed, 1)`);
  const digital = (strike) => blackScholes(1, { ...lognormal, strike, maturity: years }) * Math.exp(RATE * years);
  const windfall = 1e8 * (digital(level - 0.5) - digital(level + 0.5)) * Math.exp(-3 * RATE);
  expect(windfall).toBeGreaterThan(5);
  expectInterval(await priceOne({ model: lognormal, contract, budget: 0.1 }), 100 * Math.exp(-RATE) + windfall);
});
