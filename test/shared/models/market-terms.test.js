// Discrete dividends, quanto, the spread and quoted curves, under each model and by each method.
import { describe, expect, test } from 'vitest';
import { arena } from '../../../dist/shared/kernels/paths.js';
import { estimateOf, mergeMoments, momentsOf, NO_MOMENTS } from '../../../dist/shared/numerics/moments.js';
import { Simulation } from '../../../dist/shared/problem/simulation.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectInterval, expectNear } from '../../support/bounds.js';
import { priceOne, refusalOf } from '../../support/pricing.js';
import { bermudan, black, blackScholes, normalDensity } from '../../support/truths.js';

const european = (type, strike, rest) => ({ type, strike, maturity: 1, exercise: 'european', ...rest });
const PLAIN = { type: 'black-scholes', spot: 100, volatility: 0.3, rate: 0.05 };
const process = { meanReversion: 2, volatility: 0, marketCorrelation: 0 };
const skewed = { times: [1], strikes: [70, 100, 130], volatilities: [[0.38, 0.3, 0.26]] };

/** Every model, with a rate that stays at 5%. */
const MODELS = {
  'black-scholes': { volatility: 0.3 },
  bachelier: { volatility: 15 },
  merton: { volatility: 0.2, jumpIntensity: 1, jumpMean: -0.1, jumpVolatility: 0.1 },
  heston: { variance: 0.09, longVariance: 0.06, meanReversion: 2, volOfVariance: 0.4, spotVarianceCorrelation: -0.6 },
  'stochastic-vol-rates': {
    volatility: 0.3,
    marketCorrelation: 0.5,
    volatilityProcess: { ...process, mean: 0.3, volatility: 0.4 },
    rateProcess: { ...process, mean: 0.05 },
  },
  'local-volatility': { surface: skewed },
};

/** The means, at maturity, of each discounted price and of each asset's moves summed over the steps. */
function simulated(model) {
  const { problem } = validateStudy({ model, contract: european('put', 100) }).scenario(0);
  const { steps } = problem.timeline;
  return arena.scope(() => {
    const simulation = new Simulation(problem);
    const { block, model: paths } = simulation;
    const [prices, moves] = [paths.prices, paths.moves].map((rows) => rows.map(() => NO_MOMENTS));
    let lowest = Infinity;
    for (const batch of simulation.batches({ seed: 1, stage: 'test', first: 0, count: 40_000 })) {
      simulation.start(batch);
      for (let step = 0; step < steps; step++) {
        simulation.advance(step);
        paths.moves.forEach((row, i) => (moves[i] = mergeMoments(moves[i], momentsOf(block.read(row)))));
      }
      const discount = typeof paths.discount === 'function' ? paths.discount(steps) : block.read(paths.discount)[0];
      paths.prices.forEach((row, i) => {
        prices[i] = mergeMoments(prices[i], momentsOf(block.read(row).map((price) => price * discount)));
        lowest = Math.min(lowest, ...block.read(row));
      });
    }
    return { prices: prices.map(estimateOf), moves: moves.map(estimateOf), lowest };
  });
}

describe.each(Object.entries(MODELS))('%s', (type, fields) => {
  const model = { type, spot: [100, 100], rate: 0.05, ...fields };

  test('pays cash and shares, the last on the last date, and discounts with the spread', () => {
    const discreteDividends = [
      { asset: 1, time: 0.3, amount: 4 },
      { time: 0.6, share: 0.1 },
      { asset: 2, time: 1, amount: 3 },
      { time: 1.01, amount: 5 },
    ];
    const { prices } = simulated({ ...model, discreteDividends, discountSpread: 0.04 });
    const left = [0.9 * (100 - 4 * Math.exp(-0.015)), 90 - 3 * Math.exp(-0.05)];
    prices.forEach((price, i) => expectNear(price, left[i] * Math.exp(-0.04), 0.001));
  });

  test('keeps its moves at mean zero where a dividend takes all of a price', () => {
    const { moves, lowest } = simulated({ ...model, discreteDividends: [{ time: 1, amount: 85 }] });
    expect(lowest).toBe(0);
    for (const move of moves) expectNear(move, 0);
  });
});

/** A European option over one cash dividend, by quadrature over the price just before it. */
function overDividend(sign, strike, time, amount) {
  let value = 0;
  for (let z = -8; z < 8; z += 0.002) {
    const after = 100 * Math.exp((0.05 - 0.045) * time + 0.3 * Math.sqrt(time) * z) - amount;
    const forward = after * Math.exp(0.05 * (1 - time));
    value +=
      0.002 *
      normalDensity(z) *
      (after > 0 ? black(sign, forward, strike, 0.3 * Math.sqrt(1 - time)) : sign < 0 ? strike : 0);
  }
  return value * Math.exp(-0.05);
}

test.each([
  ['call', 1, 100, 7],
  ['put', -1, 20, 85],
])('a European %s over a cash dividend matches quadrature', async (type, sign, strike, amount) => {
  const result = await priceOne({
    model: { ...PLAIN, discreteDividends: [{ time: 0.4, amount }] },
    contract: european(type, strike),
  });
  expectInterval(result, overDividend(sign, strike, 0.4, amount));
});

test('a continuous average sees a drop when it happens', async () => {
  const model = { ...PLAIN, volatility: 0, rate: 0, discreteDividends: [{ time: 0.25, amount: 20 }] };
  const { price } = await priceOne({ model, contract: european('call', 0, { underlying: 'time-average' }) });
  expect(price).toBeCloseTo(0.25 * 100 + 0.75 * 80, 3);
});

test('a geometric mean may fall to 0', async () => {
  const model = { ...PLAIN, assets: 2, discreteDividends: [{ asset: 1, time: 0.5, amount: 1e4 }] };
  const contract = european('put', 100, { underlying: 'geometric', exercise: 'bermudan', dates: [0.75, 1] });
  expectInterval(await priceOne({ model, contract }), 100 * Math.exp(-0.05 * 0.75), 1e-4);
});

describe('a quanto', () => {
  const quanto = { rate: 0.01, fxVolatility: 0.2, fxCorrelation: 0.6 };

  test('has a vega that moves its drift too, and a rho that does not', async () => {
    const truth = (volatility, rate = 0.05) =>
      Math.exp(-rate) * black(1, 100 * Math.exp(0.01 - 0.12 * volatility), 100, volatility);
    const result = await priceOne({ model: { ...PLAIN, quanto }, contract: european('call', 100), greeks: true });
    expectInterval(result, truth(0.3));
    expectNear(result.greeks.vega[0], (truth(0.301) - truth(0.299)) / 0.002, 0.02);
    expectNear(result.greeks.rho, -truth(0.3), 0.02);
  });

  test("drifts by each path's own volatility", () => {
    // With no correlation to the price, the mean falls by the mean of exp(−loading ∫ √v dt). A variance that starts at
    // its long-run level and reverts fast has the gamma law, here exponential, whose root has the mean √(π θ) / 2.
    const heston = {
      variance: 0.25,
      longVariance: 0.25,
      meanReversion: 50,
      volOfVariance: 5,
      spotVarianceCorrelation: 0,
    };
    const { prices } = simulated({
      type: 'heston',
      spot: 100,
      rate: 0.01,
      ...heston,
      quanto: { ...quanto, fxVolatility: 0.5, fxCorrelation: 1 },
    });
    expectNear(prices[0], 100 * Math.exp((-0.5 * Math.sqrt(Math.PI * 0.25)) / 2), 0.1);
    expect(prices[0].value - 4 * prices[0].stdError).toBeGreaterThan(100 * Math.exp(-0.5 * 0.5));
  });
});

test('vega moves implied volatilities, where those are what is quoted', async () => {
  const model = { ...PLAIN, volatility: { times: [0.1, 1], implied: [0.6, 0.22] } };
  const { greeks } = await priceOne({ model, contract: european('call', 100), greeks: true });
  const truth = (volatility) => blackScholes(1, { spot: 100, strike: 100, rate: 0.05, maturity: 1, volatility });
  expectNear(greeks.vega[0], (truth(0.221) - truth(0.219)) / 0.002, 0.05);
});

test('Bachelier steps exactly over the knots of its curves', async () => {
  const model = {
    type: 'bachelier',
    spot: 100,
    rate: { times: [0.5, 1], values: [0.4, 0] },
    volatility: { times: [0.5, 1], values: [30, 10] },
  };
  const deviation = Math.sqrt((900 * Math.expm1(0.4)) / 0.8 + 50);
  const result = await priceOne({ model, contract: european('call', 100 * Math.exp(0.2)) });
  expectInterval(result, Math.exp(-0.2) * deviation * normalDensity(0));
});

describe("the papers' methods", () => {
  const contract = { type: 'put', strike: 105, maturity: 1, exercise: 'bermudan', dates: 4 };
  const METHODS = [
    { type: 'coercion', bins: 50, primalPaths: 40_000, dualPaths: 200 },
    { type: 'coercion', numeraire: 'asset', bins: 50, primalPaths: 40_000, dualPaths: 200 },
    { type: 'ssap' },
    { type: 'stochastic-grid', primalPaths: 40_000 },
    { type: 'projection', paths: 20_000 },
    { type: 'irregular-grid', primalPaths: 40_000 },
  ];
  /** Each rule is close to the best, but is only a lower bound. */
  const SHORTFALL = 0.1;

  test.each(METHODS)('%j honours a quanto, a spread, and knots between its dates', async (method) => {
    // The curves differ from 30% and 5% only within the first period, and average to them there.
    const volatility = { times: [0.125, 0.25, 1], values: [0.42, 0.06, 0.3] };
    const rate = { times: [0.1, 0.25, 1], values: [0.2, -0.05, 0.05] };
    const quanto = {
      rate: { times: [0.25, 1], values: [0.01 - 0.12 * 0.06, 0.01] },
      fxVolatility: 0.2,
      fxCorrelation: 0.6,
    };
    const model = { ...PLAIN, volatility, rate, quanto, discountSpread: 0.04 };
    const truth = bermudan(-1, {
      spot: 100,
      strike: 105,
      volatility: 0.3,
      rate: 0.09,
      dividend: 0.09 - 0.01 + 0.036,
      maturity: 1,
      dates: 4,
    });
    expectNear((await priceOne({ model, contract, method })).lower, truth - SHORTFALL / 2, SHORTFALL / 2);
  });

  test.each(METHODS)('%j honours discrete dividends or refuses them', async (method) => {
    const study = {
      model: { ...PLAIN, discreteDividends: [{ time: 0.1, share: 0.1 }] },
      contract: { ...contract, firstExercise: 0.2 },
      method,
    };
    if (method.numeraire || ['projection', 'irregular-grid'].includes(method.type)) {
      return expect(refusalOf(study)).toMatch(/takes no model.discreteDividends/);
    }
    const truth = bermudan(-1, { spot: 90, strike: 105, volatility: 0.3, rate: 0.05, maturity: 1, dates: 4 });
    expectNear((await priceOne(study)).lower, truth - SHORTFALL / 2, SHORTFALL / 2);
  });
});
