import { describe, expect, it } from 'vitest';
import { expectInterval, expectNear, NOISE } from '../../support/bounds.js';
import { inlineExecutor, priceAll, priceOne } from '../../support/pricing.js';
import { bermudan, normalCdf } from '../../support/truths.js';

const market = { spot: 36, volatility: 0.2, rate: 0.06 };
const put = { type: 'put', strike: 40, maturity: 1, exercise: 'american' };
const study = (model, contract, settings) => ({
  model: { type: 'black-scholes', ...market, ...model },
  contract: contract?.payoff
    ? { type: 'custom', maturity: 1, exercise: 'american', ...contract }
    : { ...put, ...contract },
  ...settings,
});

/** Longstaff and Schwartz's (2001) put with continuous exercise, by QuantLib's fixed-point engine. */
const PUT = 4.48667;

/** Two assets that move as one, which takes the general route to a price that is known from one asset. */
const TWINS = { assets: 2, correlation: 1 };

/** Reiner and Rubinstein's (1991) closed form for 1 paid when a price first rises to a level. */
function oneTouch({ spot, volatility, rate, dividend = 0 }, level, maturity) {
  const drift = (rate - dividend) / volatility ** 2 - 0.5;
  const root = Math.sqrt(drift ** 2 + (2 * rate) / volatility ** 2);
  const deviation = volatility * Math.sqrt(maturity);
  const z = Math.log(level / spot) / deviation + root * deviation;
  const ratio = level / spot;
  return ratio ** (drift + root) * normalCdf(-z) + ratio ** (drift - root) * normalCdf(2 * root * deviation - z);
}

function expectHolds(result, truth, tolerance = 0.005) {
  const { interval, lower, price, warnings } = result;
  expectInterval(result, truth, 2e-5 * truth);
  expect(lower.value - NOISE * lower.stdError).toBeLessThanOrEqual(truth);
  expect(interval[1] - interval[0]).toBeLessThanOrEqual(1.05 * tolerance * price);
  expect(warnings).toEqual([]);
}

const spike = { spot: 100, rate: 0.05, dividend: { times: [0.28, 0.29, 1], values: [0, '500%', 0] } };
const cash = { spot: 100, volatility: 0.3, rate: 0.05, discreteDividends: [{ time: 200 / 360, amount: 7 }] };
const carry = { spot: 100, volatility: 0.15, dividend: 0.04, rate: 0.45 };

/** The name, the study, and the price from the source that the name gives. */
const ONE_ASSET = [
  ["a put (QuantLib's fixed-point engine)", {}, {}, PUT],
  ['a put of ten years (the same)', { spot: 100, rate: 0.08 }, { strike: 100, maturity: 10 }, 7.99622],
  ['a call before a spike in the yield (finite differences)', spike, { type: 'call', strike: 80 }, 21.4758],
  ["a call before a cash dividend (QuantLib's finite differences)", cash, { type: 'call', strike: 100 }, 11.57075],
  [
    'a call whose strike steps up (quadrature on its two best moments)',
    { spot: 100, rate: 0.05 },
    { payoff: 'S[1] - if(t <= 0.28, 80, 90)' },
    21.22465,
  ],
];

describe('on one factor', () => {
  it.each(ONE_ASSET)('holds %s', async (_, model, contract, truth) => {
    expectHolds(await priceOne(study(model, contract)), truth);
  });

  it('holds a put at a high carry (finite differences)', async () => {
    expectHolds(await priceOne(study(carry, { strike: 100, maturity: 5 })), 0.9932);
  });

  it("holds a put on a geometric mean (QuantLib's fixed-point engine, on the equivalent asset)", async () => {
    const model = { assets: 10, spot: 115, volatility: 0.3, correlation: 0.3 };
    expectHolds(await priceOne(study(model, { underlying: 'geometric', strike: 100 })), 1.8203);
  });

  it("keeps a given grid's bounds (a binomial tree), and finds exactly what it lacks", async () => {
    const [result, onGrid] = [await priceOne(study({}, { dates: 4 })), bermudan(-1, { ...market, ...put, dates: 4 })];
    expectNear(result.lower, onGrid, 2e-3);
    expectHolds(result, PUT);
    const { dates, correction, allowance } = result.diagnostics.american;
    expect(dates).toBe(4);
    expect(Math.abs(correction - (PUT - onGrid))).toBeLessThan(5e-4);
    expect(allowance).toBeLessThan(correction / 100);
  });

  it('sees what a coarse grid hides by exercising today (a binomial tree)', async () => {
    const result = await priceOne(study({ spot: 33.4 }, { dates: 4 }));
    expect(result.lower.value).toBeCloseTo(6.6, 5);
    expect(result.price).toBeCloseTo(bermudan(-1, { ...market, ...put, spot: 33.4, dates: 4000 }), 3);
  });

  it("finds a barrier's shortfall to a thousandth (closed forms)", async () => {
    const model = { spot: 100, volatility: 0.2, rate: 0.04 };
    const { diagnostics } = await priceOne(study(model, { payoff: 'S[1] >= 120', dates: 1 }, { tolerance: 0.02 }));
    const atMaturity = Math.exp(-0.04) * normalCdf((0.02 - Math.log(1.2)) / 0.2);
    expect(diagnostics.american.correction / (oneTouch(model, 120, 1) - atMaturity)).toBeCloseTo(1, 3);
  });

  it('never passes the most that the payoff can be', async () => {
    const { price, interval } = await priceOne(study({ spot: 100, rate: 0 }, { payoff: 'S[1] >= 100.01' }));
    expect(interval[1]).toBeLessThanOrEqual(1);
    expectInterval({ interval }, oneTouch({ spot: 100, volatility: 0.2, rate: 0 }, 100.01, 1));
    expect(price).toBeLessThanOrEqual(1);
  });
});

describe('on any number of factors', () => {
  it.each(ONE_ASSET)('holds %s', async (_, model, contract, truth) => {
    expectHolds(await priceOne(study({ ...model, ...TWINS }, contract)), truth);
  });

  it("holds a put under rare crashes (d'Halluin, Forsyth and Labahn, 2004)", async () => {
    const jumps = { type: 'merton', jumpIntensity: 0.1, jumpMean: -0.9, jumpVolatility: 0.45 };
    const model = { ...jumps, spot: 100, volatility: 0.15, rate: 0.05 };
    expectHolds(await priceOne(study(model, { strike: 100, maturity: 0.25 }, { tolerance: 0.01 })), 3.24124, 0.01);
  });

  it('holds a one-touch, whose shortfall falls slowly (closed form)', async () => {
    const model = { spot: 100, volatility: 0.2, rate: 0.04 };
    const result = await priceOne(study({ ...model, ...TWINS }, { payoff: 'S[1] >= 110' }, { tolerance: 0.03 }));
    expectHolds(result, oneTouch(model, 110, 1), 0.03);
    const { correction, allowance } = result.diagnostics.american;
    expect(allowance).toBeLessThan(correction / 3);
  });

  it('takes a barrier that moves, even on one asset (closed form, on the price over the growing level)', async () => {
    const model = { spot: 100, volatility: 0.2, rate: 0.04 };
    const result = await priceOne(study(model, { payoff: 'S[1] >= 110 * exp(0.1 * t)' }, { tolerance: 0.03 }));
    expectHolds(result, oneTouch({ ...model, dividend: 0.1 }, 110, 1), 0.03);
  });

  it('holds a call on a minimum, which is exercised on a ridge (bench/crosscheck/reference)', async () => {
    const model = { assets: 2, spot: 100, correlation: 0.3 };
    const contract = { payoff: 'min(S) - 100' };
    expectHolds(await priceOne(study(model, contract, { tolerance: 0.02 })), 5.5824, 0.02);
  });

  it('goes beyond a given grid on finer ones', async () => {
    const result = await priceOne(study(TWINS, { dates: 4 }));
    expect(result.diagnostics.exercise.times).toEqual([0, 0.25, 0.5, 0.75, 1]);
    expectNear(result.lower, bermudan(-1, { ...market, ...put, dates: 4 }), 2e-3);
    expectHolds(result, PUT);
  });

  it('sees what a coarse grid hides by exercising today (a binomial tree)', async () => {
    const result = await priceOne(study({ ...TWINS, spot: 33.6 }, { dates: 2 }, { tolerance: 0.002 }));
    expect(result.lower.value).toBeCloseTo(6.4, 5);
    expect(result.interval[0]).toBeGreaterThan(6.41);
    expectHolds(result, bermudan(-1, { ...market, ...put, spot: 33.6, dates: 4000 }), 0.002);
  });

  it('says so where the correction is less sure than the tolerance asks, and keeps to a budget', async () => {
    const contract = { type: 'call', underlying: 'min', strike: 100 };
    const result = await priceOne(study({ assets: 6, spot: 100 }, contract, { budget: 1 }));
    expect(result.warnings.join()).toMatch(/what continuous exercise adds .* is known only to within/);
    expect(result.diagnostics.american.dates).toBe(64);
    expect(result.interval[1] - result.interval[0]).toBeGreaterThan(2 * result.diagnostics.american.allowance);
  });

  it('names a budget that affords the grid which the tolerance needs', async () => {
    const within = (budget) => priceOne(study(TWINS, {}, { budget, tolerance: 0.002 }));
    const { warnings } = await within(0.1);
    const [, periods, budget] = /about (\d+) periods, and a budget of at least (\d+) s/.exec(warnings.join());
    const result = await within(Number(budget));
    expect(result.diagnostics.american.dates).toBeGreaterThanOrEqual(Number(periods));
    expectHolds(result, PUT);
  });
});

describe.each([
  ['one factor', {}, 'continuous.finiteDifferences'],
  ['several', TWINS, 'continuous.ladder'],
])('on %s', (_, assets, kind) => {
  it('is the reward itself deep in the money', async () => {
    const executor = inlineExecutor();
    const { price, interval, diagnostics } = await priceOne(study({ ...assets, spot: 20 }), executor);
    expect(price).toBe(20);
    expect(interval[1] - interval[0]).toBeLessThan(1e-4);
    expect(diagnostics.american.correction).toBe(0);
    expect(executor.shards.map((shard) => shard.kind)).toContain(kind);
  });

  it('waits out a lock-out (a deep put is exercised at its end: closed form)', async () => {
    const result = await priceOne(study({ ...assets, spot: 15 }, { firstExercise: 0.37 }));
    expectHolds(result, 40 * Math.exp(-0.06 * 0.37) - 15);
  });

  it('finds the best moment where nothing is random (closed form)', async () => {
    // e^−rt (S e^(r − q)t − K) is greatest where the price has grown to rK / q.
    const model = { ...assets, spot: 100, volatility: 0, rate: 0.2, dividend: 0.1 };
    const best = Math.log(1.6) / 0.1;
    const result = await priceOne(study(model, { type: 'call', strike: 80, maturity: 10 }));
    expectInterval(result, 80 * Math.exp(-0.2 * best), 5e-3);
  });

  it("corrects another method's price", async () => {
    const [ssap] = await priceAll(study(assets, { dates: 8 }, { method: { type: 'ssap', paths: 20_000 } }));
    const { correction, allowance } = ssap.diagnostics.american;
    const lacking = PUT - bermudan(-1, { ...market, ...put, dates: 8 });
    expect(Math.abs(correction - lacking)).toBeLessThan(2 * allowance + 5e-4);
    expect(ssap.price).toBeCloseTo(ssap.lower.value + correction, 10);
  });
});
