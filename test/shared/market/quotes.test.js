import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { normalTail, impliedDeviation, timeValue } from '../../../dist/shared/market/black.js';
import { forwardsAt } from '../../../dist/shared/market/forwards.js';
import { paidCarry } from '../../../dist/shared/market/market.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { refusalOf } from '../../support/pricing.js';
import { black } from '../../support/truths.js';

const MODEL = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.03 };
const CONTRACT = { type: 'put', strike: 100, maturity: 2, exercise: 'european' };
const studyOf = (model, rest) => ({ model: { ...MODEL, ...model }, contract: CONTRACT, ...rest });
const problemOf = (model) => validateStudy(studyOf(model)).scenario(0).problem;
const marketOf = (model) => problemOf(model).model.market;

const between = (min, max) => fc.double({ min, max, noNaN: true });
/** Ascending times, each with a value. */
const points = (min, max) =>
  fc.array(fc.tuple(between(0.05, 1), between(min, max)), { minLength: 1, maxLength: 6 }).map((pairs) => {
    let time = 0;
    return { times: pairs.map(([gap]) => (time += gap)), values: pairs.map(([, value]) => value) };
  });
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 15, numRuns: 60 });

describe('curves give back their quotes', () => {
  test('zero rates and discount factors, with the last forward beyond', () =>
    holds(points(-0.02, 0.1), ({ times, values }) => {
      const discountFactors = values.map((rate, i) => Math.exp(-rate * times[i]));
      for (const quotes of [{ zeroRates: values }, { discountFactors }]) {
        const { rate } = marketOf({ rate: { times, ...quotes } });
        times.forEach((time, i) => expect(Math.exp(-rate.integral(0, time))).toBeCloseTo(discountFactors[i], 12));
        expect(rate.at(50)).toBe(rate.at(times.at(-1) - 0.01));
      }
    }));

  test('implied volatilities, with total variance linear between them', () =>
    holds(points(0.05, 0.6), ({ times, values: forwards }) => {
      let total = 0;
      const totals = times.map((time, i) => (total += forwards[i] ** 2 * (time - (times[i - 1] ?? 0))));
      const implied = totals.map((variance, i) => Math.sqrt(variance / times[i]));
      const [curve] = marketOf({ volatility: { times, implied } }).volatilities;
      times.forEach((time, i) => expect(curve.at(time - 0.01)).toBeCloseTo(forwards[i], 9));
    }));

  test('forwards, whatever discrete dividends and spread they come with', () =>
    holds(points(90, 110), points(0, 4), (forwards, { times, values }) => {
      const discreteDividends = times.map((time, i) =>
        i % 2 ? { time, share: values[i] / 100 } : { time, amount: values[i] },
      );
      const market = marketOf({ forwards, discreteDividends, discountSpread: 0.02 });
      forwardsAt(paidCarry(market, 0), forwards.times).forEach((found, i) =>
        expect(found).toBeCloseTo(forwards.values[i], 8),
      );
    }));

  test('a point at today', () => {
    const { rate } = marketOf({ rate: { times: [0, 1], discountFactors: [1, 0.95] } });
    expect(rate.integral(0, 1)).toBeCloseTo(-Math.log(0.95), 14);
  });
});

test("Black's formula, and its inverse far into the wings", () => {
  // From Abramowitz and Stegun (1964), table 26.2.
  expect(normalTail(5) / 2.8665157e-7).toBeCloseTo(1, 6);
  holds(between(-5, 5), between(0.01, 2), (distance, deviation) => {
    const strike = Math.exp(distance * deviation);
    const value = timeValue(strike, deviation);
    expect(Math.abs(value - black(strike < 1 ? -1 : 1, 1, strike, deviation))).toBeLessThan(1e-6 * Math.max(strike, 1));
    expect(impliedDeviation(strike, value, 0.3) / deviation).toBeCloseTo(1, 7);
  });
});

describe('a knot forces a step', () => {
  const curve = (...values) => ({ times: [0.3, 0.9, 2], values });
  const [falling, rising] = [curve(0.4, 0.3, 0.2), curve(0.1, 0.2, 0.3)];
  test.each([
    ['not for one asset', { volatility: falling, rate: curve(0.01, 0.02, 0.03), dividend: curve(0, 0.05, 0) }, 1],
    ['not for independent assets', { volatility: [falling, rising] }, 1],
    ['not for volatilities in proportion', { volatility: [falling, curve(0.2, 0.15, 0.1)], correlation: 0.5 }, 1],
    ['only where one step would get a correlation wrong', { volatility: [falling, rising], correlation: 0.5 }, 3],
  ])('%s', (_, model, steps) => expect(problemOf(model).timeline.steps).toBe(steps));
});

test.each([
  [
    { volatility: { times: [0.5, 1], implied: [0.4, 0.2] } },
    /model.volatility.implied\[1\]: .*calendar arbitrage.*0.2828/,
  ],
  [{ rate: { times: [1], zeroRates: [0.03], discountFactors: [0.97] } }, /model.rate: needs exactly one of/],
  [{ rate: { times: [1, 2], zeroRates: [0.03] } }, /model.rate: needs as many zeroRates as times/],
  [{ rate: { times: [1], discountFactors: [97] } }, /discountFactors\[0\]: .*write 97%/],
  [{ dividend: 0.01, forwards: { times: [1], values: [101] } }, /model.forwards: take the place of model.dividend/],
  [
    { spot: [50, 100], forwards: { times: [1], values: [101] } },
    /model.forwards: has one curve for assets whose spots/,
  ],
  [{ discountSpread: '900%' }, /model.discountSpread: /],
  [{ discreteDividends: [{ time: 1 }] }, /discreteDividends\[0\].amount: is missing/],
  [{ discreteDividends: [{ time: 1, amount: 1, share: 0.01 }] }, /has both amount and share/],
  [{ names: ['A', 'B'], discreteDividends: [{ asset: 'C', time: 1, amount: 1 }] }, /asset: is "C".*\(A, B\)/],
  [{ dividend: 40 }, /model.dividend: .*model.discreteDividends/],
  [{ dividends: [{ time: 1, amount: 2 }] }, /model.dividends: .*model.discreteDividends/],
  [{ dividend: [{ time: 1, amount: 2 }] }, /model.dividend\[0\].amount: .*model.discreteDividends/],
  [{ volatility: { times: [1], strikes: [100], values: [0.2] } }, /strikes: .*local-volatility/],
  [
    { type: 'bachelier', quanto: { rate: 0, fxVolatility: 0.1, fxCorrelation: 0 } },
    /model.quanto: .*only black-scholes/,
  ],
  [{ rate: 'rates.csv' }, /model.rate: names a file/],
])('%j is refused', (model, message) => expect(refusalOf(studyOf(model))).toMatch(message));

test.each([
  [{ dividend: { times: [0.5, 1], values: [0.22, 0.22] } }, /22% of the price a year.*model.discreteDividends/],
  [{ volatility: { times: [0.5, 1], values: [0.3, 0.2] } }, /forward volatilities.*implied/],
  [{ discreteDividends: [{ time: '2026-12-01', amount: 1 }] }, /1 date in the past/],
  [{ discreteDividends: [{ time: '2027-01-15', amount: 1 }] }, /ex-date today/],
  [{ volatility: { times: [1], implied: [0.2] }, discreteDividends: [{ time: 1, amount: 1 }] }, /whole price/],
])('%j draws a notice', (model, notice) => {
  expect(validateStudy(studyOf(model, { valuationDate: '2027-01-15' })).notices).toEqual([
    expect.stringMatching(notice),
  ]);
});

test('a ticker of digits is a name before it is a number', () => {
  const { discreteDividends } = marketOf({
    names: ['0700', '1'],
    discreteDividends: [
      { asset: '0700', time: 1, amount: 2 },
      { asset: '1', time: 1, amount: 3 },
    ],
  });
  expect(discreteDividends.map(([{ amount }]) => amount)).toEqual([2, 3]);
});
