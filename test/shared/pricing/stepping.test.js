import { describe, expect, it } from 'vitest';
import { withSteppingErrors } from '../../../dist/shared/pricing/stepping/widen.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectBrackets, expectNear } from '../../support/bounds.js';
import { inlineExecutor, priceOne, refusalOf } from '../../support/pricing.js';

const put = { type: 'put', strike: 100, maturity: 1, exercise: 'european' };
const sticky = {
  type: 'heston',
  spot: 100,
  rate: 0,
  variance: 0.04,
  meanReversion: 0.5,
  longVariance: 0.04,
  volOfVariance: 1,
  spotVarianceCorrelation: 0,
};
/** By Heston's formula. */
const STICKY_PUT = 5.49419;

describe("Heston's variance near zero", () => {
  it('is stepped finely enough for the tolerance', async () => {
    const result = await priceOne({ model: sticky, contract: put, tolerance: 0.007 });
    expectBrackets(result, STICKY_PUT, { tolerance: 0.007 });
    expect(result.diagnostics.stepping.substeps).toBeGreaterThan(1);
    expect(result.warnings).toEqual([]);
  });

  it.each([1, 0.25])("keeps a user's maxStep of %d, with its error in the interval", async (maxStep) => {
    const { interval, diagnostics, warnings } = await priceOne({ model: { ...sticky, maxStep }, contract: put });
    expect([diagnostics.steps, diagnostics.stepping.substeps]).toEqual([1 / maxStep, 1]);
    expect(interval[0]).toBeLessThan(STICKY_PUT);
    expect(interval[1]).toBeGreaterThan(STICKY_PUT);
    expect(warnings).toEqual([expect.stringMatching(/Time steps may move the price.*shorten model.maxStep/)]);
  });

  it.each([
    [undefined, /set a shorter model.maxStep/],
    [1e8, /set budget higher/],
  ])('names the mend for too large an error of its steps, given a budget of %s ns', (budget, mend) => {
    const { problem } = validateStudy({ model: sticky, contract: put }).scenario(0);
    const bound = { value: STICKY_PUT, stdError: 0.001 };
    const found = { price: STICKY_PUT, lower: bound, upper: bound, warnings: [] };
    const { warnings } = withSteppingErrors({ problem, tolerance: 0.005, budget }, found, { value: 0, stdError: 0.05 });
    expect(warnings).toEqual([expect.stringMatching(mend)]);
  });

  it('widens the interval most on the side where exact steps lie', async () => {
    const { price, interval, diagnostics } = await priceOne({ model: { ...sticky, maxStep: 0.5 }, contract: put });
    const ends = interval.map((end) => Math.abs(end - price));
    const [towards, away] = STICKY_PUT < price ? ends : ends.toReversed();
    expect((towards - away) / diagnostics.stepping.error).toBeCloseTo(0.75, 1);
    expect(towards).toBeGreaterThan(Math.abs(price - STICKY_PUT));
  });

  it("is in another method's errors too", async () => {
    const method = { type: 'ssap' };
    const { lower } = await priceOne({ model: { ...sticky, maxStep: 0.5 }, contract: put, method });
    expectNear(lower, STICKY_PUT);
  });
});

it("takes few coupled paths, and adds none of their error, where today's reward is far more than they earn", async () => {
  const variance = { variance: 0.09, longVariance: 0.09, meanReversion: 1, volOfVariance: 0.5 };
  const model = { ...sticky, ...variance, assets: 10, correlation: 0.2, rate: 0.03 };
  const contract = { ...put, underlying: 'max', strike: 110, exercise: 'bermudan', dates: 2 };
  const executor = inlineExecutor();
  const { interval, european } = await priceOne({ model, contract }, executor);
  const coupled = executor.shards.filter(({ kind }) => kind === 'regression.twins');
  expect(coupled.reduce((paths, { size }) => paths + size.paths, 0)).toBeLessThan(10_000);
  expect(european.value).toBeLessThan(1);
  for (const end of interval) expect(end).toBeCloseTo(10, 4);
});

// At these seeds the gap is wider than the choice of steps allows for, and the first coupled paths leave 0.53% to 0.56%.
it.each([1, 3, 12])('draws more coupled paths where the gap leaves their noise no room, at seed %d', async (seed) => {
  const model = {
    type: 'heston',
    spot: [105, 105, 93.4, 108, 105],
    dividend: [0.00978, 0.0112, 0.0174, 0.0371, 0.045],
    rate: 0.058,
    correlation: 0.49,
    variance: [0.0449, 0.0215, 0.0315, 0.0857, 0.116],
    longVariance: 0.0802,
    meanReversion: 1.07,
    volOfVariance: 0.265,
    spotVarianceCorrelation: -0.579,
  };
  const contract = { ...put, underlying: 'min', maturity: 3, exercise: 'bermudan', dates: 52 };
  const { price, interval, warnings } = await priceOne({ model, contract, seed });
  expect(warnings).toEqual([]);
  expect((interval[1] - interval[0]) / price).toBeLessThan(0.00525);
});

describe("a model's hard limit on its steps", () => {
  const stepsOf = (model, contract = put) => validateStudy({ model, contract }).scenario(0).problem.timeline.steps;
  const jumps = { type: 'merton', spot: 100, volatility: 0.15, rate: 0.05, jumpMean: 0, jumpVolatility: 0.005 };

  it('holds against maxStep for many jumps', async () => {
    // By Merton's series.
    expectBrackets(await priceOne({ model: { ...jumps, jumpIntensity: 800, maxStep: 1 }, contract: put }), 5.804418);
  });

  it("keeps Heston's martingale correction alive", async () => {
    const model = { ...sticky, volOfVariance: 2, spotVarianceCorrelation: 0.9, maxStep: 1 };
    expect(stepsOf(model)).toBe(4);
    expect(stepsOf({ ...model, spotVarianceCorrelation: -0.9 })).toBe(1);
    const { price } = await priceOne({ model, contract: put, tolerance: 0.05 });
    expect(price).toBeGreaterThan(0);
  });

  it('is named where it makes too many', () => {
    const contract = { ...put, maturity: 200, exercise: 'bermudan', dates: 5000 };
    const model = { ...sticky, volOfVariance: 20, spotVarianceCorrelation: 1 };
    expect(stepsOf(model, contract)).toBe(10_000);
    expect(refusalOf({ model, contract: { ...contract, dates: 3900 } })).toMatch(
      /^model.volOfVariance: makes more than/,
    );
  });
});

describe('a continuous average', () => {
  // Under Bachelier without interest, the average is normal with a third of the price's variance.
  const model = { type: 'bachelier', spot: 100, volatility: 20, rate: 0 };
  const contract = { ...put, underlying: 'time-average', dates: 2 };
  const exact = 20 / Math.sqrt(3) / Math.sqrt(2 * Math.PI);

  it('is taken more finely than its dates', async () => {
    expectBrackets(await priceOne({ model, contract }), exact);
  });

  it('has Greeks on the same steps', async () => {
    const { greeks } = await priceOne({ model, contract, greeks: true });
    expectNear(greeks.vega[0], exact / 20, 0.002 * (exact / 20));
  });

  it('is coupled under jumps too', async () => {
    const jumps = {
      type: 'merton',
      spot: 100,
      rate: 0,
      volatility: 0.1,
      jumpIntensity: 2,
      jumpMean: 0,
      jumpVolatility: 0.1,
    };
    const few = await priceOne({ model: jumps, contract, tolerance: 0.01 });
    const many = await priceOne({ model: jumps, contract: { ...contract, dates: 64 }, tolerance: 0.01 });
    expect(few.diagnostics.stepping.substeps).toBeGreaterThan(1);
    expectNear(few.lower, many.price, 4 * many.lower.stdError);
  });
});

it("counts the error of a long step in Bachelier's correlation", async () => {
  const model = {
    type: 'bachelier',
    spot: 0,
    assets: 2,
    volatility: 10,
    correlation: 0.95,
    dividend: [0, 0.3],
    rate: 0,
  };
  const contract = { ...put, weights: [1, -1], strike: 0, maturity: 5 };
  const decayed = (speed) => -Math.expm1(-5 * speed) / speed;
  const deviation = 10 * Math.sqrt(5 + decayed(0.6) - 2 * 0.95 * decayed(0.3));
  expectBrackets(await priceOne({ model, contract }), deviation / Math.sqrt(2 * Math.PI));
});
