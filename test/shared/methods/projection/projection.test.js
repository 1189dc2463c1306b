import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backwardsExecutor } from '../../../support/backwards.js';
import { binomial } from '../../../support/binomial.js';
import { inlineExecutor, priceOne, refusalOf } from '../../../support/pricing.js';

const MARKET = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
const PUT = { type: 'put', strike: 100, maturity: 1, exercise: 'bermudan', dates: 10 };
const EUROPEAN = { exercise: 'european', dates: 1 };

const studyOf = (model, contract, options) => ({
  model: { ...MARKET, ...model },
  contract: { ...PUT, ...contract },
  method: { type: 'projection', paths: 4000, steps: 100, ...options },
});
const price = (...parts) => priceOne(studyOf(...parts));
const tree = (model, contract) => binomial({ ...MARKET, ...model }, { ...PUT, ...contract });

/** Both bounds hold within four standard errors, and each is within a share of the truth. */
function expectBounds({ lower, upper }, truth, share = 0.02) {
  expect(lower.value - 4 * lower.stdError).toBeLessThanOrEqual(truth * 1.0003);
  expect(upper.value + 4 * upper.stdError).toBeGreaterThanOrEqual(truth * 0.9997);
  expect(lower.value).toBeGreaterThan(truth * (1 - share));
  expect(upper.value).toBeLessThan(truth * (1 + share));
}

const expectNear = (value, truth, share) => expect(Math.abs(value / truth - 1)).toBeLessThan(share);

describe('one asset, against a tree', () => {
  test.each([
    ['a put', {}, { dates: 50 }],
    ['a call with dividends', { dividend: 0.1 }, { type: 'call', maturity: 3 }],
    ['a call that is never exercised early', {}, { type: 'call' }],
    ['a very volatile put', { volatility: 1 }, { maturity: 4 }],
    ['a put with two boundaries', { rate: -0.01, dividend: -0.04, volatility: 0.08 }, { maturity: 3 }],
    ['a put that must wait', { spot: 70 }, { firstExercise: 0.5 }],
    ['the maximum of one asset', {}, { underlying: 'max' }],
  ])('%s', async (_, model, contract) => {
    const result = await price(model, contract);
    const truth = tree(model, contract).price;
    expectNear(result.direct, truth, 3e-4);
    expectBounds(result, truth);
    expect(result.warnings).toEqual([]);
  });

  test('the boundary and the volatility are reported', async () => {
    const { boundary, projectedVolatility } = (await price()).diagnostics;
    const { critical } = tree();
    for (let date = 2; date < 10; date++) expectNear(boundary.levels[date], critical[300 * date], 0.008);
    expect([boundary.times[10], boundary.levels[10]]).toEqual([1, 100]);
    for (const { levels, volatilities } of projectedVolatility) {
      levels.forEach((level, point) => expectNear(volatilities[point], 0.2 * level, 1e-5));
    }
    const call = await price({}, { type: 'call' });
    expect(call.diagnostics.boundary.levels).toEqual([...Array(10).fill(null), 100]);
  });

  test.each([2, 32])('continuous exercise is reached from %i dates', async (dates) => {
    const result = await price({ spot: 90 }, { exercise: 'american', dates });
    const [truth, onGrid] = [undefined, dates].map(
      (n) => binomial({ ...MARKET, spot: 90 }, { ...PUT, dates: n }, 3200).price,
    );
    expectBounds(result, onGrid);
    expectNear(result.direct, truth, 3e-4);
    expect(Math.abs(result.price - truth)).toBeLessThan(4 * result.lower.stdError);
    expect(result.interval[0]).toBeLessThan(truth);
    expect(result.interval[1]).toBeGreaterThan(truth);
    expectNear(result.diagnostics.american.correction, truth - onGrid, 0.05);
    expect(result.diagnostics.timeStepBias.dates).toBe(2 * dates);
    if (dates === 2) expect(result.diagnostics.timeStepBias.lower).toBeGreaterThan(0.1);
  });

  test('exercise today leaves no doubt', async () => {
    const { interval, direct } = await price({ spot: 60 });
    for (const value of [...interval, direct]) expect(value).toBeCloseTo(40, 4);
  });

  test('without volatility the best date is found', async () => {
    const best = Math.max(...[0, 1, 2, 3, 4, 5].map((t) => 100 * Math.exp(-0.2 * t) - 95 * Math.exp(-0.3 * t)));
    const result = await price({ spot: [90, 100], volatility: 0, rate: 0.2, dividend: 0.3 }, { maturity: 10 });
    for (const value of [result.lower.value, result.upper.value, result.direct]) expect(value).toBeCloseTo(best, 3);
    expect(result.interval[0]).toBeLessThanOrEqual(best);
    expect(result.interval[1]).toBeGreaterThanOrEqual(best);
    // All of the width is the allowance for float32's rounding.
    expect(result.interval[1] - result.interval[0]).toBeLessThan(1e-4 * best);
  });

  test('a worthless option is not negative, and says how little is known', async () => {
    const { lower, warnings } = await price({}, { strike: 30 });
    expect(lower.value).toBeGreaterThanOrEqual(0);
    expect(warnings.join()).toMatch(/in the money/);
  });
});

describe('baskets', () => {
  const correlation = [
    [1, 0.8, 0.3],
    [0.8, 1, 0.1],
    [0.3, 0.1, 1],
  ];
  const halves = (first, second) => ({ times: [0.5, 1], values: [first, second] });

  // The truths are by quadrature on a Brownian grid.
  test.each([
    [
      "the paper's three assets",
      { volatility: [0.2, 0.15, 0.1], correlation },
      { strike: 300, weights: 1, maturity: 0.5, dates: 100 },
      7.68495,
    ],
    [
      'a spread with unequal dividends',
      { spot: [100, 90], volatility: [0.4, 0.25], dividend: [0.02, 0.05], correlation: 0.6, rate: 0.08 },
      { strike: 10, weights: [1, -1], dates: 12 },
      11.09274,
    ],
    ['step curves', { volatility: halves(0.4, 0.15), rate: halves(0.02, 0.08) }, { dates: 12 }, 11.07605],
    [
      'fifty Bachelier assets',
      { type: 'bachelier', assets: 50, volatility: 20, correlation: 0.1 },
      { maturity: 0.25, dates: 25 },
      0.94495,
    ],
  ])('%s', async (_, model, contract, truth) => {
    const result = await price(model, contract);
    expectNear(result.direct, truth, 0.002);
    expectBounds(result, truth, 0.03);
    expect(result.diagnostics.sampledShare).toBe(0);
  });

  test.each([
    ['perfectly correlated assets', { assets: 4, correlation: 1 }, {}, 1],
    ['more assets than Newton is afforded', { assets: 70, correlation: 1 }, {}, 1],
    ['an asset without weight', { volatility: [0.2, 0.7], dividend: [0, 0.2] }, { weights: [1, 0] }, 1],
    ['a short position', {}, { type: 'call', strike: -100, weights: -1 }, 1],
    ['tiny prices', { spot: 1e-20 }, { strike: 1e-20 }, 1e-22],
    ['huge prices', { spot: 1e22 }, { strike: 1e22 }, 1e20],
  ])('%s make the plain put', async (_, model, contract, scale) => {
    const result = await price(model, contract);
    expectNear(result.direct, scale * tree().price, 5e-4);
    expectBounds(result, scale * tree().price);
  });

  test("an exchange option has Margrabe's price", async () => {
    const model = { spot: [100, 95], volatility: [0.3, 0.2], dividend: [0.1, 0.02], correlation: 0.5 };
    const result = await price(model, { ...EUROPEAN, type: 'call', strike: 0, weights: [1, -1] });
    const single = { volatility: Math.sqrt(0.07), dividend: 0.1, rate: 0.02 };
    const truth = tree(single, { type: 'call', strike: 95, dates: 1, firstExercise: 1 }).price;
    expectNear(result.direct, truth, 0.002);
    expectBounds(result, truth);
  });

  // The projection keeps the basket's marginals (Gyöngy, 1986), so its European value is the true one.
  test.each([
    ['unequal dividends', { volatility: [0.3, 0.15, 0.2], dividend: [0, 0.2, 0.05], correlation }],
    ['Bachelier with unequal dividends', { type: 'bachelier', volatility: [30, 10], dividend: [0, 0.3] }],
    ['volatilities that take turns', { volatility: [halves(0, 0.4), halves(0.3, 0.1)], correlation: -0.3 }],
    ['assets too volatile for one peak', { assets: 5, volatility: 0.9, correlation: 0.2 }],
  ])('the European value is kept under %s', async (_, model) => {
    const { direct, lower } = await price(model, { ...EUROPEAN, maturity: 2 }, { paths: 16_000, steps: 50 });
    expect(Math.abs(direct - lower.value)).toBeLessThan(0.003 * direct + 4 * lower.stdError);
  });

  test('on any small basket the bounds are in order and above the European', async () => {
    const asset = fc.record({
      spot: fc.integer({ min: 50, max: 150 }),
      volatility: fc.constantFrom(0, 0.05, 0.3, 0.8),
      dividend: fc.constantFrom(0, 0.1),
      weight: fc.constantFrom(-1, 0.3, 1),
    });
    const terms = fc.record({
      assets: fc.array(asset, { minLength: 2, maxLength: 3 }),
      normal: fc.boolean(),
      correlation: fc.constantFrom(-0.5, 0, 1),
      type: fc.constantFrom('call', 'put'),
    });
    const holds = async ({ assets, normal, correlation, type }) => {
      const list = (key) => assets.map((entry) => entry[key]);
      const volatility = list('volatility').map((value) => (normal ? 100 * value : value));
      const model = { spot: list('spot'), volatility, dividend: list('dividend'), correlation };
      const strike = assets.reduce((total, { spot, weight }) => total + spot * weight, 0);
      const contract = { type, strike, weights: list('weight'), dates: [0.01, 0.4, 0.41, 1] };
      const { lower, upper, european } = await price(normal ? { ...model, type: 'bachelier' } : model, contract);
      expect(upper.value - lower.value).toBeGreaterThanOrEqual(-4 * (upper.stdError + lower.stdError));
      expect(lower.value).toBeGreaterThanOrEqual(0.97 * european.value - 4 * (european.stdError + lower.stdError));
    };
    await fc.assert(fc.asyncProperty(terms, holds), { seed: 4, numRuns: 8 });
  });
});

test('few steps give wide bounds and a warning', async () => {
  const { warnings } = await price({ rate: 0.3, spot: 110 }, { maturity: 2 }, { steps: 1 });
  expect(warnings.join()).toMatch(/far apart; more steps/);
});

test('a projection that fails says so', async () => {
  const { warnings } = await price({ volatility: [2, 1.5] }, { maturity: 5, weights: [1, -1], strike: 0 });
  expect(warnings.join()).toMatch(/trust only the bounds/);
});

test('the most dates are halved rather than doubled', async () => {
  const result = await price({}, { exercise: 'american', dates: 5000, firstExercise: 0.00011 }, { paths: 200 });
  expect(result.diagnostics.timeStepBias.dates).toBe(2500);
  expectBounds(result, binomial(MARKET, { ...PUT, dates: undefined }).price);
});

test('the order in which shards finish changes nothing', async () => {
  const study = studyOf({ volatility: [0.2, 0.3] }, { exercise: 'american' }, { paths: 8000 });
  const [forwards, backwards] = [inlineExecutor(), backwardsExecutor()];
  expect(await priceOne(study, backwards)).toEqual(await priceOne(study, forwards));
  expect(backwards.shards.map(({ id }) => id)).not.toEqual(forwards.shards.map(({ id }) => id));
});

test.each([
  [{ assets: 2 }, { underlying: 'max' }, /projection needs a call or a put on a basket.*stochastic-grid/],
  [{}, { underlying: 'time-average' }, /needs a call or a put on a basket/],
  [{}, { type: 'custom', strike: undefined, payoff: 'S[1]' }, /needs a call or a put on a basket/],
  [{}, { knockOut: { below: 80 } }, /takes no knockOut/],
  [{ type: 'merton', jumpIntensity: 1, jumpMean: 0, jumpVolatility: 0.1 }, {}, /bachelier model, not merton/],
])('what it cannot price is refused: %j %j', (model, contract, message) => {
  expect(refusalOf(studyOf(model, contract))).toMatch(message);
});
