import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backwardsExecutor } from '../../../support/backwards.js';
import { binomial } from '../../../support/binomial.js';
import { inlineExecutor, priceOne, refusalOf } from '../../../support/pricing.js';

const MARKET = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05 };
const PUT = { type: 'put', strike: 100, maturity: 1, exercise: 'bermudan', dates: 10 };
const MAX_CALL = { type: 'call', underlying: 'max', maturity: 3, dates: 9 };

function studyOf(model, contract, options) {
  const study = {
    model: { ...MARKET, ...model },
    contract: { ...PUT, ...contract },
    method: { type: 'stochastic-grid', paths: 5000, primalPaths: 20_000, ...options },
  };
  // Drops the fields that a case unsets.
  return JSON.parse(JSON.stringify(study));
}
const price = (...parts) => priceOne(studyOf(...parts));
const tree = (model, contract) => binomial({ ...MARKET, ...model }, { ...PUT, ...contract }, 1000).price;

/** The lower bound is one and loses at most 3%, within four standard errors; `direct` is within 12%. */
function expectPrice({ lower, direct, upper }, truth) {
  expect(lower.value - 4 * lower.stdError).toBeLessThanOrEqual(truth * 1.001);
  expect(lower.value + 4 * lower.stdError).toBeGreaterThan(0.97 * truth);
  expect(Math.abs(direct / truth - 1)).toBeLessThan(0.12);
  expect(upper).toBeNull();
}

describe('against a tree', () => {
  test.each([
    ['a put', {}, {}],
    ['a call with dividends', { dividend: 0.1 }, { type: 'call', maturity: 3 }],
    ['a very volatile put', { volatility: 1 }, { maturity: 4 }],
    ['a hardly volatile put', { volatility: 1e-3, dividend: 0.05 }, {}],
    ['a put that must wait', { spot: 70 }, { firstExercise: 0.5 }],
  ])('%s', async (_, model, contract) => {
    const result = await price(model, contract, { primalPaths: 100_000 });
    expectPrice(result, tree(model, contract));
    expect(result.diagnostics.moments).toBe('exact');
    expect(result.warnings).toEqual([]);
  });

  test.each([
    ['steps between the dates', { maxStep: 0.04 }, {}, 'exact', 1],
    ['the smallest of identical twins', { assets: 3, correlation: 1 }, { underlying: 'min' }, 'clark', 1],
    ['a basket of identical twins', { assets: 2, correlation: 1, maxStep: 0.06 }, {}, 'subsimulation', 1],
    ['a short position', {}, { type: 'call', strike: -100, weights: -1 }, 'subsimulation', 1],
    ['tiny prices', { spot: 1e-20 }, { strike: 1e-20 }, 'exact', 1e-22],
    [
      'huge prices',
      { spot: 1e22 },
      { type: 'custom', strike: undefined, payoff: '1e22 - S[1]' },
      'subsimulation',
      1e20,
    ],
  ])('%s make the plain put', async (_, model, contract, moments, scale) => {
    const result = await price(model, contract);
    expectPrice(result, scale * tree());
    expect(result.diagnostics.moments).toBe(moments);
  });

  test('a geometric mean is one asset', async () => {
    const result = await price({ assets: 4, volatility: 0.4 }, { underlying: 'geometric' });
    expectPrice(result, tree({ dividend: (0.16 - 0.04) / 2 }));
  });

  test('more basis functions bring the direct value closer', async () => {
    const [few, many] = await Promise.all([3, 10].map((basis) => price({}, {}, { basis, primalPaths: 1000 })));
    expect(few.direct / tree()).toBeGreaterThan(1.08);
    expect(Math.abs(many.direct / tree() - 1)).toBeLessThan(0.02);
  });

  test('subsimulation, when asked for, agrees with the closed form', async () => {
    const [exact, inner] = await Promise.all([undefined, 64].map((subPaths) => price({}, {}, { subPaths })));
    expect(inner.diagnostics).toMatchObject({ moments: 'subsimulation', subPaths: 64 });
    expect(Math.abs(inner.direct / exact.direct - 1)).toBeLessThan(0.02);
    expect(Math.abs(inner.lower.value / exact.lower.value - 1)).toBeLessThan(0.01);
  });

  test('a European needs no rule', async () => {
    const { lower, direct } = await price({}, { exercise: 'european' });
    expect(Math.abs(lower.value - 5.5735)).toBeLessThan(4 * lower.stdError);
    expect(Math.abs(direct - 5.5735)).toBeLessThan(0.1);
  });

  test('exercise today is found', async () => {
    const { lower, direct } = await price({ spot: 60 });
    expect([lower.value, direct]).toEqual([40, 40]);
  });

  test.each(['max', 'basket'])('without volatility the best date is found for a %s', async (underlying) => {
    const dates = [0.1, 0.5, 3, 3.7, 10];
    const best = Math.max(...dates.map((t) => 100 * Math.exp(-0.2 * t) - 95 * Math.exp(-0.3 * t)));
    const model = { spot: [95, 95], volatility: 0, rate: 0.2, dividend: 0.3 };
    const { lower, direct } = await price(model, { underlying, maturity: 10, dates }, { paths: 100, primalPaths: 100 });
    for (const value of [lower.value, direct]) expect(value).toBeCloseTo(best, 3);
  });
});

describe('against quadrature and finite differences', () => {
  const heston = { variance: 0.0625, meanReversion: 5, longVariance: 0.16, volOfVariance: 0.9 };
  const halves = (first, second) => ({ times: [0.5, 1], values: [first, second] });

  test.each([
    ['a max call', { assets: 2, spot: 90, dividend: 0.1 }, MAX_CALL, 8.0728, 200_000],
    [
      'a max call on unequal assets',
      { spot: [100, 90, 105], volatility: [0.1, 0.4, 0.25], dividend: [0.1, 0.06, 0.12], correlation: 0.2 },
      MAX_CALL,
      25.7264,
      200_000,
    ],
    ['a min put', { assets: 2, volatility: 0.6, rate: 0.06 }, { underlying: 'min', maturity: 0.5, dates: 40 }, 25.0324],
    ['step curves', { volatility: halves(0.4, 0.15), rate: halves(0.02, 0.08) }, { dates: 12 }, 11.076],
    [
      'a Bachelier basket',
      { type: 'bachelier', assets: 50, volatility: 20, correlation: 0.1 },
      { maturity: 0.25, dates: 25 },
      0.94495,
    ],
    [
      'a spread',
      { spot: [100, 90], volatility: [0.4, 0.25], dividend: [0.02, 0.05], correlation: 0.6, rate: 0.08 },
      { strike: 10, weights: [1, -1], dates: 12 },
      11.0927,
    ],
    ['a knock-out', { assets: 2, correlation: 0.2 }, { ...MAX_CALL, dates: 12, knockOut: { above: 170 } }, 27.8],
    [
      'stochastic volatility',
      { type: 'heston', spot: 10, rate: 0.1, volatility: undefined, ...heston, spotVarianceCorrelation: 0.1 },
      { strike: 10, maturity: 0.25 },
      0.5171,
    ],
    [
      'jumps',
      { type: 'merton', volatility: 0.15, jumpIntensity: 0.1, jumpMean: -0.9, jumpVolatility: 0.45 },
      { maturity: 0.25 },
      3.2286,
    ],
  ])('%s', async (_, model, contract, truth, primalPaths = 20_000) => {
    expectPrice(await price(model, contract, { primalPaths }), truth);
  });
});

test('any contract gets a finite price, and never loses much to the European', async () => {
  const contracts = fc.constantFrom(
    { underlying: 'min' },
    { underlying: 'time-average', strike: 'floating' },
    { underlying: 'window-max', window: 3 },
    { underlying: 'window-range', window: 4, strike: 10 },
    { knockOut: { below: 100 } },
    { weights: [1, -1], strike: 0 },
  );
  const models = fc.constantFrom({}, { type: 'bachelier', volatility: [30, 0] }, { volatility: [0.05, 0.6] });
  const holds = async (model, contract, type) => {
    const terms = { ...contract, type, dates: 6 };
    const { lower, european } = await price({ assets: 2, ...model }, terms, { paths: 2000, primalPaths: 4000 });
    expect(lower.value + 4 * (lower.stdError + european.stdError)).toBeGreaterThanOrEqual(0.9 * european.value);
  };
  await fc.assert(fc.asyncProperty(models, contracts, fc.constantFrom('call', 'put'), holds), { seed: 2, numRuns: 10 });
});

test('a value that no polynomial fits draws a warning', async () => {
  const { warnings } = await price({}, { type: 'custom', strike: undefined, payoff: 'S[1] > 110' });
  expect(warnings.join()).toMatch(/fits this contract poorly/);
});

test('a grid that would not fit in memory is cut, with a warning', async () => {
  const { warnings, diagnostics } = await price({}, { dates: 1299 }, { paths: 2e9, primalPaths: 500 });
  expect(diagnostics.paths).toBe(2000);
  expect(warnings.join()).toMatch(/cut to 2000 paths/);
});

test('the order in which shards finish changes nothing', async () => {
  const study = studyOf({ volatility: [0.2, 0.3] }, {}, { primalPaths: 5000 });
  const [forwards, backwards] = [inlineExecutor(), backwardsExecutor()];
  expect(await priceOne(study, backwards)).toEqual(await priceOne(study, forwards));
  expect(backwards.shards.map(({ id }) => id)).not.toEqual(forwards.shards.map(({ id }) => id));
});

test('options out of range are refused by name', () => {
  expect(refusalOf(studyOf({}, {}, { basis: 11 }))).toMatch(/method\.basis/);
  expect(refusalOf(studyOf({}, {}, { subPaths: 1000 }))).toMatch(/method\.subPaths/);
});
