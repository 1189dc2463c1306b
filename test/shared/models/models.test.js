import { describe, expect, it } from 'vitest';
import { arena } from '../../../dist/shared/kernels/paths.js';
import { Observer } from '../../../dist/shared/methods/regression/basis/observer.js';
import { estimateOf, mergeMoments, momentsOf, NO_MOMENTS } from '../../../dist/shared/numerics/moments.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectBrackets, expectNear } from '../../support/bounds.js';
import { priceOne, refusalOf } from '../../support/pricing.js';
import * as truth from '../../support/truths.js';

const correlation = [
  [1, 0.6, -0.3],
  [0.6, 1, 0.2],
  [-0.3, 0.2, 1],
];
const market = { spot: [100, 80, 120], dividend: [0, 0.03, 0.08], rate: 0.05 };
const heston = {
  variance: 0.04,
  longVariance: 0.04,
  meanReversion: 0.5,
  volOfVariance: 1,
  spotVarianceCorrelation: -0.9,
};
const jumps = { jumpIntensity: 1.5, jumpMean: -0.1, jumpVolatility: 0.2 };
const process = { meanReversion: 2, volatility: 0.5, marketCorrelation: -0.5 };

const MODELS = {
  'black-scholes': { ...market, correlation, volatility: [0.2, { times: [0.3, 1], values: [0.5, 0.1] }, 0.4] },
  bachelier: { ...market, correlation, volatility: [20, 30, 10] },
  heston: { ...market, correlation, ...heston },
  merton: { ...market, correlation, volatility: 0.2, ...jumps },
  'stochastic-vol-rates': {
    ...market,
    volatility: 0.2,
    marketCorrelation: 0.6,
    volatilityProcess: { mean: 0.3, ...process },
    rateProcess: { mean: 0.1, ...process },
  },
};

describe.each(Object.entries(MODELS))('%s', (type, fields) => {
  it.each(['max', 'basket'])('has martingale prices, and control variates of mean zero for a %s', (underlying) => {
    const contract = { type: 'call', underlying, strike: 100, maturity: 1, exercise: 'bermudan', dates: 4 };
    const { problem } = validateStudy({ model: { type, ...fields }, contract }).scenario(0);
    const { steps } = problem.timeline;
    const totals = new Map();
    const add = (name, values) => totals.set(name, mergeMoments(totals.get(name) ?? NO_MOMENTS, momentsOf(values)));
    arena.scope(() => {
      const observer = new Observer(problem);
      const { simulation } = observer;
      const { block, model } = simulation;
      for (const batch of simulation.batches({ seed: 1, stage: 'test', first: 0, count: 100_000 })) {
        simulation.start(batch);
        for (let step = 0; step < steps; step++) {
          observer.look(step);
          simulation.advance(step);
          observer.lookBack(step);
          observer.controlVariates.forEach((row, i) => add(`control variate ${i}`, block.read(row)));
        }
        const discounts =
          typeof model.discount === 'function'
            ? Array(batch.count).fill(model.discount(steps))
            : block.read(model.discount);
        model.prices.forEach((row, i) => {
          const start = market.spot[i] * Math.exp(-market.dividend[i]);
          add(
            `asset ${i}`,
            Array.from(block.read(row), (price, path) => price * discounts[path] - start),
          );
        });
      }
    });
    expect(totals.size).toBeGreaterThan(5);
    for (const moments of totals.values()) expectNear(estimateOf(moments), 0);
  });
});

describe('European prices against independent formulas', () => {
  const european = (model, contract) =>
    priceOne({ model, contract: { type: 'call', maturity: 1, exercise: 'european', ...contract } });
  const terms = { spot: 100, rate: 0.05, strike: 105, maturity: 1 };
  const one = { spot: 100, rate: 0.05 };

  it('Black-Scholes, with step curves', async () => {
    const volatility = { times: [0.25, 0.6], values: [0.4, 0.1] };
    const rate = { times: [0.5, 5], values: [-0.01, 0.07] };
    const exact = truth.blackScholes(1, { ...terms, rate: 0.03, volatility: Math.sqrt(0.25 * 0.16 + 0.75 * 0.01) });
    expectBrackets(await european({ type: 'black-scholes', spot: 100, rate, volatility }, { strike: 105 }), exact);
  });

  it.each([-1, -0.4, 0.7])("Margrabe's exchange option, at correlation %d", async (rho) => {
    const model = { type: 'black-scholes', spot: [100, 95, 1], volatility: [0.3, 0.2, 0], rate: 0.05 };
    const exact = truth.black(1, 100, 95, Math.sqrt(0.09 + 0.04 - 0.12 * rho));
    const matrix = [
      [1, rho, 0],
      [rho, 1, 0],
      [0, 0, 1],
    ];
    expectBrackets(await european({ ...model, correlation: matrix }, { weights: [1, -1, 0], strike: 0 }), exact);
    expectBrackets(
      await european(
        { ...model, spot: [100, 95], volatility: [0.3, 0.2], correlation: rho },
        { weights: [1, -1], strike: 0 },
      ),
      exact,
    );
  });

  it('Bachelier, from a diffusion matrix', async () => {
    const deviation = Math.hypot(20 - 6, 0 - 8, 3) * Math.sqrt(Math.expm1(0.1) / 0.1);
    const excess = -10 * Math.exp(0.05) + 5;
    const exact =
      Math.exp(-0.05) *
      (excess * truth.normalCdf(excess / deviation) + deviation * truth.normalDensity(excess / deviation));
    const model = {
      type: 'bachelier',
      spot: [-4, 6],
      rate: 0.05,
      diffusion: [
        [20, 0, 3],
        [6, 8, 0],
      ],
    };
    expectBrackets(await european(model, { weights: [1, -1], strike: -5 }), exact);
  });

  it("Merton's series", async () => {
    const exact = truth.merton(1, { ...terms, volatility: 0.2, ...jumps });
    expectBrackets(await european({ type: 'merton', ...one, volatility: 0.2, ...jumps }, { strike: 105 }), exact);
  });

  it.each([
    ['whose variance reaches zero', heston],
    ['that starts at zero variance', { ...heston, variance: 0, meanReversion: 3, spotVarianceCorrelation: 0.5 }],
  ])('Heston %s, within 0.1%% for the time steps', async (_, fields) => {
    const exact = truth.hestonCall({ ...terms, ...fields });
    expectBrackets(await european({ type: 'heston', ...one, ...fields }, { strike: 105 }), exact, {
      slack: 0.001 * exact,
    });
  });

  it('Heston and stochastic-vol-rates are Black-Scholes when nothing else is random', async () => {
    const exact = truth.blackScholes(1, { ...terms, volatility: 0.2 });
    expectBrackets(await european({ type: 'heston', ...one, ...heston, volOfVariance: 0 }, { strike: 105 }), exact);
    const still = { ...process, volatility: 0 };
    const model = { type: 'stochastic-vol-rates', ...one, volatility: 0.2, marketCorrelation: 0.3 };
    expectBrackets(
      await european(
        { ...model, volatilityProcess: { mean: 0.2, ...still }, rateProcess: { mean: 0.05, ...still } },
        { strike: 105 },
      ),
      exact,
    );
  });
});

describe('steps finer than the dates', () => {
  it('add no exercise rights', async () => {
    const terms = { spot: 36, volatility: 0.2, rate: 0.06 };
    const contract = { type: 'put', strike: 40, maturity: 1, exercise: 'bermudan', dates: 2 };
    const result = await priceOne({ model: { type: 'black-scholes', ...terms, maxStep: 0.05 }, contract });
    expect(result.diagnostics.steps).toBe(20);
    expect(result.diagnostics.exercise.times).toEqual([0, 0.5, 1]);
    expectBrackets(result, truth.bermudan(-1, { ...terms, ...contract }), { slack: 1e-3 });
  });
});

describe('a model is refused', () => {
  const contract = { type: 'put', strike: 100, maturity: 1, exercise: 'european' };
  const base = { type: 'black-scholes', assets: 3, spot: 100, volatility: 0.2, rate: 0.05 };

  it.each([
    [{ correlation: -0.6 }, /model\.correlation: .*eigenvalue is -0\.2.*at least -0\.5/],
    [
      {
        correlation: [
          [1, 0.9, 0.9],
          [0.9, 1, -0.9],
          [0.9, -0.9, 1],
        ],
      },
      /eigenvalue is -0\.8/,
    ],
    [
      {
        correlation: [
          [1, 0.2, 0],
          [0.25, 1, 0],
          [0, 0, 1],
        ],
      },
      /not symmetric: row 1, column 2 is 0\.2 but row 2, column 1 is 0\.25/,
    ],
    [
      {
        correlation: [
          [1, 0, 0],
          [0, 0.9, 0],
          [0, 0, 1],
        ],
      },
      /correlation\[1\]\[1\]: is 0\.9/,
    ],
    [{ spot: [1, 2], dividend: [0] }, /model\.spot: has 2 entries[^]*model\.dividend: has 1 entry/],
    [{ assets: 1e9 }, /model\.assets: .*at most 5000/],
    [{ maxStep: 1e-12 }, /model\.maxStep: makes more than 10000/],
    [{ rate: { times: [1, 0.5], values: [0, 0] } }, /model\.rate\.times: must increase/],
    [{ type: 'bachelier', diffusion: [[1], [1], [1]] }, /model\.diffusion: takes the place/],
  ])('for %j', (change, message) => {
    expect(refusalOf({ model: { ...base, ...change }, contract })).toMatch(message);
  });
});
