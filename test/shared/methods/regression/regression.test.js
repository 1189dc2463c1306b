import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectBrackets, expectNear, NOISE } from '../../../support/bounds.js';
import { inlineExecutor, priceAll, priceOne } from '../../../support/pricing.js';
import { bermudan, blackScholes, tree } from '../../../support/truths.js';

const study = (model, contract, rest) => ({
  model: { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.05, ...model },
  contract: { type: 'put', strike: 100, maturity: 1, exercise: 'bermudan', dates: 10, ...contract },
  ...rest,
});
const maxCall = { type: 'call', underlying: 'max', maturity: 3, dates: 9 };
const asian = {
  type: 'call',
  underlying: 'time-average',
  maturity: 2,
  dates: 40,
  averageSoFar: 100,
  averagedFor: 0.25,
  firstExercise: 0.25,
};

/** Where an expected value came from. Its slack is its error, or half the width of an interval. */
const QUADRATURE = 'quadrature';
const PUBLISHED = 'the 95% interval of Becker, Cheridito and Jentzen (2019)';
/** These show that a price has not moved, and not that it is right. */
const OUR_OWN = 'our own earlier bounds';

describe('known prices', () => {
  it.each([
    ['max call on 2 assets', QUADRATURE, { assets: 2, dividend: 0.1 }, maxCall, 13.9018, 0.0005],
    ['max call on 5 assets', PUBLISHED, { assets: 5, dividend: 0.1 }, maxCall, 26.156, 0.018],
    ['max call on 50 assets', OUR_OWN, { assets: 50, dividend: 0.1 }, maxCall, 69.91, 0.045],
    [
      'max call on unequal assets',
      QUADRATURE,
      { spot: [100, 90, 105], volatility: [0.1, 0.4, 0.25], dividend: [0.1, 0.06, 0.12], correlation: 0.2 },
      maxCall,
      25.7264,
      0.001,
    ],
    ['max call at correlation 1', QUADRATURE, { assets: 2, dividend: 0.1, correlation: 1 }, maxCall, 7.9638, 0.0002],
    [
      'min put',
      QUADRATURE,
      { assets: 2, volatility: 0.6, rate: 0.06 },
      { underlying: 'min', maturity: 0.5, dates: 40 },
      25.0324,
      0.001,
    ],
    [
      'basket put',
      QUADRATURE,
      { assets: 2, correlation: 0.5, rate: 0.03 },
      { maturity: 0.25, dates: 40 },
      3.1373,
      0.0001,
    ],
    [
      'geometric put',
      QUADRATURE,
      { assets: 10, spot: 40, correlation: 0.25, rate: 0.06 },
      { underlying: 'geometric', strike: 40 },
      1.17793,
      0.0001,
    ],
    [
      'spread put',
      QUADRATURE,
      { spot: [100, 90], volatility: [0.4, 0.25], dividend: [0.02, 0.05], correlation: 0.6, rate: 0.08 },
      { weights: [1, -1], strike: 10, dates: 12 },
      11.0927,
      0.0003,
    ],
    ['put with one day left', QUADRATURE, {}, { maturity: 1 / 365, dates: 4 }, 0.4111, 0.00001],
    ['fixed-strike Asian', OUR_OWN, { rate: 0.06 }, asian, 8.643, 0.007],
    ['floating-strike Asian', OUR_OWN, { rate: 0.06 }, { ...asian, strike: 'floating' }, 7.1695, 0.007],
    [
      'Bachelier basket',
      QUADRATURE,
      { type: 'bachelier', assets: 50, volatility: 20, correlation: 0.1 },
      { maturity: 0.25, dates: 25 },
      0.94495,
      0.00002,
    ],
  ])('%s, against %s', async (_name, _source, model, contract, truth, slack) => {
    const result = await priceOne(study(model, contract, { tolerance: 0.003 }));
    expectBrackets(result, truth, { slack, tolerance: 0.003 });
    expect(result.warnings).toEqual([]);
  });

  it('brackets a tree on random one-asset options', async () => {
    const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((n) => min + ((max - min) * n) / 1000);
    const market = fc.record(
      { spot: between(85, 115), volatility: between(0.15, 0.8), rate: between(-0.03, 0.12), dividend: between(0, 0.1) },
      { noNullPrototype: true },
    );
    const terms = fc.record(
      { type: fc.constantFrom('call', 'put'), maturity: between(0.5, 5), dates: fc.integer({ min: 1, max: 20 }) },
      { noNullPrototype: true },
    );
    const property = fc.asyncProperty(market, terms, async (model, contract) => {
      const exact = bermudan(contract.type === 'call' ? 1 : -1, { ...model, ...contract, strike: 100 });
      expectBrackets(await priceOne(study(model, contract, { tolerance: 0.01 })), exact, {
        slack: 5e-4 * exact,
        tolerance: 0.01,
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 15, endOnFailure: true });
  });

  it('pools many dates into periods', async () => {
    const method = { type: 'regression', trainingPaths: 20_000 };
    const terms = { spot: 100, volatility: 0.2, rate: 0.05, strike: 100, maturity: 1, dates: 150 };
    expectBrackets(await priceOne(study({}, { dates: 150 }, { method })), bermudan(-1, terms), { slack: 1e-3 });
  });
});

describe('corner cases', () => {
  // Nothing is random in these, so each price is arithmetic.
  it.each([
    ['exercise today', { spot: 50 }, {}, 50],
    [
      'exercise today at a negative rate',
      { volatility: 0.03, rate: -0.05 },
      { type: 'call', strike: 80, maturity: 3 },
      20,
    ],
    ['zero volatility', { spot: 110, volatility: 0 }, { type: 'call' }, 110 - 100 * Math.exp(-0.05)],
    [
      'zero volatility on a max',
      { spot: [110, 90, 80, 70], volatility: 0 },
      { type: 'call', underlying: 'max' },
      110 - 100 * Math.exp(-0.05),
    ],
    ['expiry today', { spot: 90 }, { maturity: 0 }, 10],
    ['expiry today, American', { spot: 90 }, { maturity: 0, exercise: 'american' }, 10],
    ['knocked out today', {}, { knockOut: { below: 100 } }, 0],
    [
      'a riskless spread',
      { assets: 2, correlation: 1 },
      { weights: [1, -1], strike: 3, firstExercise: 0.5 },
      3 * Math.exp(-0.025),
    ],
  ])('%s', async (_, model, contract, exact) => {
    const { price, interval } = await priceOne(study(model, contract));
    expect(price).toBeCloseTo(exact, 3);
    expect(interval[0]).toBeLessThanOrEqual(exact);
    expect(interval[1]).toBeGreaterThanOrEqual(exact);
    expect(interval[1] - interval[0]).toBeLessThan(0.004);
  });

  it.each([1e-20, 1e20])('prices alike at a level of %d', async (level) => {
    for (const contract of [maxCall, {}, { underlying: 'geometric' }]) {
      const model = { assets: 4, dividend: 0.1 };
      const usual = await priceOne(study(model, contract));
      const scaled = await priceOne(study({ ...model, spot: 100 * level }, { ...contract, strike: 100 * level }));
      expect(Math.abs(scaled.price / level / usual.price - 1)).toBeLessThan(0.004);
    }
  });

  it('warns, and claims no certainty, when no path is in the money', async () => {
    const { price, interval, warnings } = await priceOne(study({}, { strike: 20 }));
    expect(price).toBeLessThan(1e-9);
    expect(interval[1]).toBeGreaterThan(0);
    expect(warnings.join()).toMatch(/None of \d+ paths ended in the money/);
  });
});

describe('options', () => {
  it('uses the counts that are given, and still bounds the price when they are poor', async () => {
    const counts = { trainingPaths: 100, primalPaths: 5000, dualPaths: 300, subPaths: 20 };
    const executor = inlineExecutor();
    const result = await priceOne(study({}, {}, { method: { type: 'regression', ...counts } }), executor);
    const paths = (stage) =>
      executor.shards.filter(({ address }) => address.includes(`/${stage}`)).reduce((n, { size }) => n + size.paths, 0);
    expect([paths('training'), paths('primal'), paths('dual')]).toEqual([100, 5000, 300]);
    expect(result.diagnostics).toMatchObject(counts);
    expectBrackets(
      result,
      bermudan(-1, { spot: 100, volatility: 0.2, rate: 0.05, strike: 100, maturity: 1, dates: 10 }),
      { tolerance: 1 },
    );
    expect(result.warnings.join()).toMatch(/more than the tolerance of 0\.005: the study fixes trainingPaths/);
  });

  it('reports the European value and the exercise profile', async () => {
    const { european, diagnostics } = await priceOne(study());
    expectNear(european, blackScholes(-1, { spot: 100, volatility: 0.2, rate: 0.05, strike: 100, maturity: 1 }));
    const { times, probabilities } = diagnostics.exercise;
    expect(times).toHaveLength(11);
    expect(probabilities[0]).toBe(0);
    // Every path that would end in the money is exercised at some time, and so are some others.
    const total = probabilities.reduce((a, b) => a + b);
    expect(total).toBeGreaterThan(0.44);
    expect(total).toBeLessThan(0.55);
  });
});

describe('randomness', () => {
  it('prices a scenario alike alone and in a sweep, and differently under another seed', async () => {
    const alone = await priceOne(study({ volatility: 0.3 }, {}, { seed: 0 }));
    const swept = await priceAll(study({}, {}, { sweep: { 'model.volatility': [0.2, 0.3], seed: [0, 1] } }));
    expect({ ...swept[2], parameters: {} }).toEqual(alone);
    expect(swept[3].price).not.toBe(alone.price);
  });

  it('shares its random numbers across a sweep', async () => {
    const method = { type: 'regression', trainingPaths: 8000, primalPaths: 20_000, dualPaths: 100, subPaths: 20 };
    const sweep = { 'model.volatility': [0.2, 0.20001], seed: [1, 2, 3, 4] };
    const results = await priceAll(study({ assets: 3, dividend: 0.1 }, maxCall, { method, sweep }));
    const distances = [0, 1, 2, 3].map(
      (i) => Math.abs(results[i].lower.value - results[i + 4].lower.value) / results[i].lower.stdError,
    );
    // Independent paths would be 1.1 standard errors apart on average.
    expect(distances.reduce((a, b) => a + b) / 4).toBeLessThan(NOISE / 10);
  });
});

describe('a leader whom the others seldom catch', () => {
  const method = { type: 'regression', trainingPaths: 50_000, primalPaths: 50_000, dualPaths: 500, subPaths: 256 };
  const width = ({ interval: [low, high], price }) => (high - low) / price;

  it('is priced tightly, against a tree on the ratio of two prices', async () => {
    const model = { spot: [200, 130], volatility: [0.2, 0.3], dividend: [0.001, 0.05], correlation: 0.3 };
    const result = await priceOne(study(model, { type: 'call', underlying: 'max', strike: 0, dates: 20 }, { method }));
    const ratio = {
      spot: 0.65,
      volatility: Math.sqrt(0.13 - 0.6 * 0.06),
      rate: 0.001,
      dividend: 0.05,
      maturity: 1,
      dates: 20,
    };
    const exact = 200 * tree(ratio, (x, _, held) => Math.max(1, x, held));
    expectBrackets(result, exact, { slack: 1e-3 });
    expect(width(result)).toBeLessThan(0.001);
  });

  it.each([
    [
      'a max call',
      { spot: [200, 90, 100, 60], volatility: [0.2, 0.3, 0.25, 0.2], dividend: [0.03, 0.05, 0, 0.1] },
      { type: 'call', underlying: 'max', strike: 150 },
    ],
    ['a min put', { spot: [100, 44, 100], volatility: 0.3, dividend: [0, 0.05, 0], rate: 0.01 }, { underlying: 'min' }],
  ])('does not let rare paths wreck the hedges of %s', async (_, model, contract) => {
    const result = await priceOne(study({ ...model, correlation: 0.3 }, { ...contract, dates: 20 }, { method }));
    // Unhedged, a path's standard deviation is a third of the price or more.
    expect(result.lower.stdError * Math.sqrt(method.primalPaths)).toBeLessThan(0.05 * result.price);
    expect(width(result)).toBeLessThan(0.01);
  });

  it('fits a payoff alike at any scale', async () => {
    const scaled = (times) => ({
      ...study({}, {}, { method }),
      contract: { type: 'custom', payoff: `${times} * (100 - S[1])`, maturity: 1, exercise: 'bermudan', dates: 10 },
    });
    const [small, large] = [await priceOne(scaled(1)), await priceOne(scaled(1000))];
    expect(large.lower.stdError / small.lower.stdError / 1000).toBeCloseTo(1, 0);
  });
});

// Inner paths that are allotted as if their noise were normal leave 1.3% to 1.9%, by the seed; these leave 0.3% to 0.9%.
it('keeps rare jumps among the inner paths from swelling the gap', async () => {
  const jumps = { type: 'merton', jumpIntensity: 0.6, jumpMean: 0, jumpVolatility: 0.2 };
  const model = { ...jumps, spot: [104, 107, 110], rate: 0.03, correlation: 0.7 };
  const method = { type: 'regression', trainingPaths: 8192, primalPaths: 4096, dualPaths: 1024, subPaths: 256 };
  const contract = { type: 'call', underlying: 'min', maturity: 0.25, dates: 48 };
  const { price, diagnostics } = await priceOne(study(model, contract, { method }));
  expect(diagnostics.gap).toBeLessThan(0.011 * price);
});
