import { describe, expect, test } from 'vitest';
import { priceAll, priceOne, refusalOf } from '../../../support/pricing.js';
import { bermudanPrice, expectBounds, NOISE, ONE_ASSET, PUT } from '../chain/truths.js';

const market = (fields) => ({ type: 'black-scholes', spot: 100, ...fields });
const MIN_PUT = { type: 'put', underlying: 'min', strike: 100, maturity: 0.5, dates: 40 };
const ASIAN = { type: 'call', underlying: 'time-average', averagedFor: 0.25, averageSoFar: 100, firstExercise: 0.25 };
const WINDOW = { type: 'call', strike: 0, window: 5, maturity: 2 };

// The eight examples of Rogers (2016), on fewer paths, with his bounds and their standard errors.
const EXAMPLES = [
  {
    table: 1,
    model: market({ assets: 5, volatility: 0.6, rate: 0.06 }),
    contract: MIN_PUT,
    method: { bins: 200, block: 100, subPaths: 60 },
    theirs: { lower: [39.12, 0.07], upper: [39.84, 0.33] },
  },
  {
    table: 2,
    model: market({ assets: 5, volatility: 0.2, dividend: 0.1, rate: 0.05 }),
    contract: { type: 'call', underlying: 'max', strike: 100, maturity: 3, dates: 9 },
    method: { bins: 500, block: 100, subPaths: 150 },
    theirs: { lower: [25.14, 0.08], upper: [26.88, 0.11] },
  },
  {
    table: 3,
    model: market({ assets: 2, volatility: 0.2, correlation: 0.5, rate: 0.03 }),
    contract: { type: 'put', strike: 100, maturity: 0.25, dates: 40 },
    method: { bins: 200, block: 200, subPaths: 160 },
    theirs: { lower: [3.13, 0.02], upper: [3.25, 0.01] },
  },
  {
    table: 5,
    model: market({ volatility: 0.2, rate: 0.06 }),
    contract: { ...ASIAN, strike: 100, maturity: 2, dates: 40 },
    method: { bins: 200, block: 100, subPaths: 125 },
    theirs: { lower: [8.148, 0.036], upper: [8.905, 0.127] },
  },
  {
    table: 6,
    model: market({ volatility: 0.2, rate: 0.06 }),
    contract: { ...ASIAN, strike: 'floating', maturity: 2, dates: 40 },
    method: { bins: 200, block: 100, subPaths: 50, numeraire: 'asset' },
    theirs: { lower: [7.136, 0.033], upper: [7.485, 0.04] },
  },
  {
    table: 7,
    model: market({ volatility: 0.5, rate: 0.05 }),
    contract: { ...WINDOW, underlying: 'window-max', dates: 500 },
    method: { bins: 100, block: 60, subPaths: 25, numeraire: 'asset' },
    theirs: { lower: [117.67, 0.01], upper: [118.51, 0.03] },
  },
  {
    table: 8,
    model: market({ volatility: 0.5, rate: 0.05 }),
    contract: { ...WINDOW, underlying: 'window-range', dates: 250 },
    method: { bins: 100, block: 100, subPaths: 25, numeraire: 'asset' },
    theirs: { lower: [23.97, 0.02], upper: [25.35, 0.04] },
  },
  {
    table: 12,
    model: market({
      type: 'stochastic-vol-rates',
      assets: 5,
      volatility: 0.6,
      rate: 0.06,
      marketCorrelation: 0.3,
      volatilityProcess: { mean: 0.6, meanReversion: 4.5, volatility: 0.3, marketCorrelation: 0.3 },
      rateProcess: { mean: 0.06, meanReversion: 0.02, volatility: 0.12, marketCorrelation: 0.3 },
    }),
    contract: MIN_PUT,
    method: { bins: 200, block: 50, subPaths: 50 },
    theirs: { lower: [37.7, 0.07], upper: [38.66, 0.17] },
  },
];

/** The share by which bounds may differ from the paper's beyond noise, as the bins' values are not quite his. */
const CHAIN_SLACK = 0.02;

test.each(EXAMPLES)("reproduces the paper's Table $table", async ({ model, contract, method, theirs }) => {
  const result = await priceOne({
    model,
    contract: { ...contract, exercise: 'bermudan' },
    method: { type: 'coercion', primalPaths: 20_000, dualPaths: 500, ...method },
  });
  for (const [side, [value, error]] of Object.entries(theirs)) {
    const noise = NOISE * Math.hypot(error, result[side].stdError);
    expect(Math.abs(result[side].value - value), side).toBeLessThan(noise + CHAIN_SLACK * value);
  }
  expect(result.price).toBe((result.lower.value + result.upper.value) / 2);
});

describe('the upper bound', () => {
  const truth = bermudanPrice(ONE_ASSET, [0, 0.2, 0.4, 0.6, 0.8, 1], (price) => Math.max(40 - price, 0));
  const price = (options, contract = PUT) =>
    priceOne({ model: ONE_ASSET, contract, method: { type: 'coercion', ...options } });

  test('closes on the price of one asset as the branches grow, past what one block holds', async () => {
    const [few, many] = [await price({ subPaths: 3 }), await price({ subPaths: 3001, dualPaths: 300 })];
    expect(few.upper.value).toBeGreaterThan(1.1 * truth);
    expectBounds(many, truth, 0.006);
  });

  test('allows for rewards too rare for its paths to meet', async () => {
    const rare = bermudanPrice(ONE_ASSET, [0, 0.2, 0.4, 0.6, 0.8, 1], (price) => Math.max(14 - price, 0));
    const { interval } = await price({ dualPaths: 50, subPaths: 2 }, { ...PUT, strike: 14 });
    expect(interval[0]).toBeLessThan(rare);
    expect(interval[1]).toBeGreaterThan(rare);
  });
});

describe('the asset numeraire', () => {
  const method = { type: 'coercion', bins: 50, block: 200, dualPaths: 1000, numeraire: 'asset' };

  test('takes all noise out of a claim on the asset itself', async () => {
    const model = { ...ONE_ASSET, dividend: { times: [0.3, 1], values: [-0.1, 0.2] } };
    const { lower, upper } = await priceOne({ model, contract: { ...PUT, type: 'call', strike: 0 }, method });
    // The best date is 0.2, by when the yield has come to −0.02.
    for (const { value } of [lower, upper]) expect(value).toBeCloseTo(36 * Math.exp(0.02), 4);
  });

  test('bounds a call on a geometric mean, which is one lognormal asset', async () => {
    const model = { ...ONE_ASSET, assets: 4, dividend: 0.1, correlation: 0.25 };
    const variance = (0.09 * (1 + 3 * 0.25)) / 4;
    const single = { ...ONE_ASSET, volatility: Math.sqrt(variance), dividend: 0.1 + (0.09 - variance) / 2 };
    const truth = bermudanPrice(single, [0, 0.2, 0.4, 0.6, 0.8, 1], (price) => Math.max(price - 35, 0));
    const contract = { ...PUT, type: 'call', underlying: 'geometric', strike: 35 };
    expectBounds(await priceOne({ model, contract, method }), truth, 0.04);
  });

  test('keeps every forward price under curves and a correlation matrix', async () => {
    const curve = (time, ...values) => ({ times: [time, 1], values });
    const results = await priceAll({
      model: {
        type: 'black-scholes',
        spot: [90, 100, 120],
        volatility: [curve(0.3, 0.2, 0.6), 0.3, 0.5],
        dividend: [0, curve(0.6, 0.1, 0), 0.04],
        rate: curve(0.5, 0.02, 0.08),
        correlation: [
          [1, 0.5, -0.2],
          [0.5, 1, 0.1],
          [-0.2, 0.1, 1],
        ],
      },
      contract: { type: 'custom', maturity: 1, exercise: 'european' },
      method,
      sweep: { 'contract.payoff': ['S[1]', 'S[2]', 'S[3]', '1'] },
    });
    [90, 100 * Math.exp(-0.06), 120 * Math.exp(-0.04), Math.exp(-0.05)].forEach((value, i) =>
      expectBounds(results[i], value, 0.005),
    );
  });
});

test.each([
  [{ type: 'bachelier' }, { numeraire: 'asset' }, /only for model black-scholes, not bachelier; use numeraire bank/],
  [{}, { numeraire: 'stock' }, /method.numeraire: cannot be "stock"/],
  [{}, { bins: 1000 }, /1000 bins on 400 exercise dates; lower bins to 500 or less/],
  [{}, { block: 1e8 }, /2 × bins × block .* lower block/],
  [{}, { dualPaths: 1e6, subPaths: 1e5 }, /dualPaths × subPaths/],
])('refuses %j with %j before any work', (model, options, message) => {
  const method = { type: 'coercion', ...options };
  expect(refusalOf({ model: { ...ONE_ASSET, ...model }, contract: { ...PUT, dates: 400 }, method })).toMatch(message);
});
