import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectBrackets, expectNear } from '../../support/bounds.js';
import { priceOne, refusalOf } from '../../support/pricing.js';
import * as truth from '../../support/truths.js';

const one = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.04 };
const JUMPS = { type: 'merton', jumpIntensity: 0.6, jumpMean: -0.1, jumpVolatility: 0.15 };
const european = { maturity: 0.5, exercise: 'european' };

async function expectSampled(study, exact, tolerance = 0.01) {
  const result = await priceOne({ ...study, tolerance });
  expect(result.diagnostics.sampling).toBeDefined();
  expectBrackets(result, exact, { tolerance });
  expect(result.warnings.filter((warning) => !/far tail/.test(warning))).toEqual([]);
  return result;
}

describe('rare payoffs', () => {
  it.each([60, 45])('a put at %d, by its formula', async (strike) => {
    const terms = { ...one, ...european, strike };
    const { diagnostics, warnings } = await expectSampled(
      { model: one, contract: { type: 'put', strike, ...european } },
      truth.blackScholes(-1, terms),
    );
    expect(diagnostics.primalPaths).toBeLessThan(100_000);
    // The profile is under the model's own measure.
    const chance = truth.normalCdf((Math.log(strike / 100) - 0.01) / (0.2 * Math.sqrt(0.5)));
    expect(diagnostics.exercise.probabilities[0] / chance).toBeCloseTo(1, 1);
    expect(warnings).toEqual(chance < 1e-5 ? [expect.stringMatching(/far tail/)] : []);
  });

  it('one that pays in two directions gets a mixture', async () => {
    const contract = { type: 'custom', payoff: 'max(62 - S[1], 20 * (S[1] - 190))', ...european };
    const [put, call] = [
      [-1, 62],
      [1, 190],
    ].map(([sign, strike]) => truth.blackScholes(sign, { ...one, ...european, strike }));
    const { diagnostics } = await expectSampled({ model: one, contract }, put + 20 * call, 0.04);
    expect(new Set(diagnostics.sampling.drifts.map(([drift]) => Math.sign(drift)))).toEqual(new Set([1, -1]));
  });

  it('a Bermudan put on the better of two, by quadrature', async () => {
    const model = { ...one, volatility: [0.2, 0.25], dividend: 0.04, correlation: 0.2, rate: 0.05 };
    await expectSampled(
      { model, contract: { type: 'put', underlying: 'max', strike: 62, maturity: 1, exercise: 'bermudan', dates: 6 } },
      0.00260829,
    );
  });

  it("a call under Heston's model, by its formula", async () => {
    const model = {
      type: 'heston',
      spot: 100,
      rate: 0,
      variance: 0.04,
      longVariance: 0.04,
      meanReversion: 1,
      volOfVariance: 0.2,
      spotVarianceCorrelation: -0.5,
    };
    const contract = { type: 'call', strike: 140, ...european };
    const result = await priceOne({ model, contract, tolerance: 0.03 });
    expect(result.diagnostics.sampling).toBeDefined();
    expectBrackets(result, truth.hestonCall({ ...model, ...contract }), { tolerance: 0.03 });
  });

  it("a put on rare crashes, by Merton's series", async () => {
    const model = {
      ...one,
      type: 'merton',
      volatility: 0.15,
      jumpIntensity: 0.02,
      jumpMean: -0.9,
      jumpVolatility: 0.45,
    };
    const contract = { type: 'put', strike: 80, ...european };
    const { diagnostics } = await expectSampled({ model, contract }, truth.merton(-1, { ...model, ...contract }));
    expect(diagnostics.sampling.jumpFactor).toBeGreaterThan(10);
  });

  it('a common one is left alone', async () => {
    expect(
      (await priceOne({ model: one, contract: { type: 'put', strike: 100, ...european } })).diagnostics.sampling,
    ).toBeUndefined();
  });
});

describe('steered paths', () => {
  it.each([
    ['without', {}, 8],
    ['with', JUMPS, 4],
    ['with rare, large', { ...JUMPS, jumpIntensity: 0.02, jumpMean: -0.5 }, 3],
  ])('price generated puts on the best of several %s jumps, as quadrature does', async (_, jumps, numRuns) => {
    const drawn = fc.record({
      volatility: fc.array(fc.constantFrom(0.15, 0.25, 0.4), { minLength: 2, maxLength: 8 }),
      correlation: fc.constantFrom(0.3, 0.5, 0.8),
      strike: fc.integer({ min: 82, max: 90 }),
    });
    const property = fc.asyncProperty(drawn, async ({ strike, ...assets }) => {
      const [model, contract] = [
        { ...one, ...jumps, ...assets },
        { type: 'put', underlying: 'max', strike, ...european },
      ];
      const { diagnostics } = await expectSampled({ model, contract }, truth.putOnBest(model, contract), 0.02);
      expect(diagnostics.sampling.steered).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
  });

  it("price generated options that only a jump is likely to make pay, by Merton's series", async () => {
    const drawn = fc.record({
      jumpIntensity: fc.constantFrom(0.02, 0.3, 1),
      size: fc.constantFrom(0.15, 0.3),
      sign: fc.constantFrom(-1, 1),
      distance: fc.constantFrom(0.45, 0.55),
    });
    const property = fc.asyncProperty(drawn, async ({ jumpIntensity, size, sign, distance }) => {
      const model = { ...one, ...JUMPS, jumpIntensity, jumpMean: sign * size };
      const contract = { type: sign > 0 ? 'call' : 'put', strike: 100 * Math.exp(sign * distance), ...european };
      const { diagnostics } = await expectSampled(
        { model, contract },
        truth.merton(sign, { ...model, ...contract }),
        0.02,
      );
      expect(diagnostics.sampling.steered).toBe(true);
      // Without steered jumps, half of these take millions.
      expect(diagnostics.primalPaths).toBeLessThan(1_000_000);
    });
    await fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
  });

  it('keep a Heston pair quiet on short steps, where its vega vanishes in the money', async () => {
    const variance = { variance: 0.09, longVariance: 0.06, meanReversion: 1, volOfVariance: 0.6 };
    const model = {
      type: 'heston',
      assets: 2,
      spot: 100,
      correlation: 0.5,
      ...variance,
      spotVarianceCorrelation: -0.6,
    };
    const terms = { type: 'put', underlying: 'max', strike: 80, maturity: 1 };
    const { lower, diagnostics } = await priceOne({
      model: { ...model, rate: 0.03, maxStep: 1 / 128 },
      contract: { ...terms, exercise: 'european' },
      method: { trainingPaths: 4096, primalPaths: 16_384 },
      tolerance: 0.05,
    });
    expect(diagnostics.sampling.steered).toBe(true);
    expect(lower.stdError).toBeLessThan(0.02 * lower.value);
  });

  it.each([
    ['call', 135],
    ['put', 55],
  ])("price a %s at %d where Heston's variance often reaches zero, by its formula", async (type, strike) => {
    const variance = { variance: 0.04, longVariance: 0.04, meanReversion: 1, volOfVariance: 0.7 };
    const model = { type: 'heston', spot: 100, rate: 0, ...variance, spotVarianceCorrelation: -0.5 };
    const contract = { type, strike, maturity: 1, exercise: 'european' };
    const exact = truth.hestonCall({ ...model, ...contract }) - (type === 'put' ? 100 - strike : 0);
    const { diagnostics } = await expectSampled({ model, contract }, exact, 0.02);
    expect(diagnostics.sampling.steered).toBe(true);
  });

  it('need few paths to learn that a far call without dividends is held to the end', async () => {
    const model = { ...one, volatility: 0.4 };
    const terms = { type: 'call', strike: 700, maturity: 5 };
    const { diagnostics } = await expectSampled(
      { model, contract: { ...terms, exercise: 'bermudan', dates: 24 } },
      truth.blackScholes(1, { ...model, ...terms }),
      0.003,
    );
    expect(diagnostics.sampling.steered).toBe(true);
    expect(diagnostics.trainingPaths).toBeLessThan(10_000);
  });

  it.each([
    ['without', {}],
    ['with', JUMPS],
  ])('give the Greeks of a put on the best of three %s jumps, as differences of quadrature do', async (_, jumps) => {
    const model = { ...one, ...jumps, volatility: [0.3, 0.3, 0.3], correlation: 0.4 };
    const contract = { type: 'put', underlying: 'max', strike: 80, ...european };
    const { greeks, diagnostics } = await priceOne({ model, contract, greeks: ['delta', 'rho'], tolerance: 0.01 });
    const slope = (field, by) =>
      (truth.putOnBest({ ...model, [field]: model[field] + by }, contract) -
        truth.putOnBest({ ...model, [field]: model[field] - by }, contract)) /
      (2 * by);
    expect(diagnostics.sampling.steered).toBe(true);
    for (const delta of greeks.delta) expectNear(delta, slope('spot', 0.1) / 3);
    expectNear(greeks.rho, slope('rate', 1e-3));
    expect(greeks.delta[0].stdError).toBeLessThan(0.05 * Math.abs(greeks.delta[0].value));
  });
});

describe('budget', () => {
  const study = {
    model: { ...one, assets: 2, dividend: 0.1, rate: 0.05 },
    contract: { type: 'call', underlying: 'max', strike: 100, maturity: 3, exercise: 'bermudan', dates: 9 },
    tolerance: 0.00003,
  };

  it('bounds the work, and the warning says what the tolerance would take', async () => {
    const widths = [];
    for (const budget of [0.2, 0.3, 1]) {
      const result = await priceOne({ ...study, budget });
      expect(result.diagnostics.work).toBeLessThan(1.05 * budget);
      expect(result.diagnostics.work).toBeGreaterThan(0.5 * budget);
      // By quadrature.
      expectBrackets(result, 13.9018, { slack: 0.0003 });
      // Without a budget, it takes 12 s.
      const forecast = /would take about (\S+) s of one core, beyond the budget/.exec(result.warnings[0])[1];
      expect(Math.abs(Math.log2(forecast / 12))).toBeLessThan(1);
      widths.push(result.interval[1] - result.interval[0]);
    }
    expect(widths.at(-1)).toBeLessThan(widths[0]);
  });

  it("says so where an American's bounds miss their share of the tolerance", async () => {
    const contract = { type: 'put', strike: 100, maturity: 1, exercise: 'american' };
    const { warnings } = await priceOne({ model: one, contract, tolerance: 0.0001, budget: 0.1 });
    expect(warnings).toContainEqual(expect.stringMatching(/^The bounds alone span .* planned for them: .*budget/));
  });

  it('changes nothing that stays well within it', async () => {
    const loose = { ...study, tolerance: 0.005 };
    expect((await priceOne({ ...loose, budget: 100 })).interval).toEqual((await priceOne(loose)).interval);
  });

  it('is refused where no method would heed it', () => {
    expect(refusalOf({ ...study, budget: 1, method: 'ssap' })).toMatch(/^budget: is only for method regression/);
  });
});

it('ranks more than a thousand assets', async () => {
  // The last of them is far ahead, so this is a call on it alone.
  const spot = Array.from({ length: 1500 }, (_, i) => (i === 1499 ? 100 : 10));
  const contract = { type: 'call', underlying: 'max', strike: 100, ...european };
  const result = await priceOne({ model: { ...one, spot }, contract });
  expectBrackets(result, truth.blackScholes(1, { ...one, ...contract }));
  // Without the right leader's control variate, it would take over a million.
  expect(result.diagnostics.primalPaths).toBeLessThan(200_000);
});
