import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { PUT } from '../../support/local-command.js';
import { priceOne, refusalOf } from '../../support/pricing.js';

const put = (model = {}, contract = {}, rest = {}) => ({
  model: { ...PUT.model, ...model },
  contract: { ...PUT.contract, ...contract },
  ...rest,
});
const canonical = (...parts) => validateStudy(put(...parts)).document;

describe('proportions', () => {
  test('per cent and basis points are the fractions that a user would write', () => {
    const model = { spot: [36, 30], volatility: ['7%', ' 20.5 %'], rate: '35bp', dividend: '−1%', correlation: '29%' };
    expect(canonical(model, { weights: ['30%', '70%'] }, { tolerance: '0.1%' })).toEqual(
      put(
        { spot: [36, 30], volatility: [0.07, 0.205], rate: 0.0035, dividend: -0.01, correlation: 0.29 },
        { weights: [0.3, 0.7] },
        { tolerance: 0.001 },
      ),
    );
  });

  test('any percentage with two decimals reads as its fraction', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 9999 }), (n) => {
        const written = `${(n / 100).toFixed(2)}%`;
        expect(canonical({ rate: written }).model.rate).toBe(Number(`0.${String(n).padStart(4, '0')}`));
      }),
      { seed: 1 },
    );
  });

  test.each([
    [{ volatility: 20 }, /model.volatility: is 20.*Did you mean 20 per cent\? Write 20% or 0.2/],
    [{ volatility: '20' }, /model.volatility: .*per cent/],
    [{ rate: 5 }, /model.rate: .*5 per cent/],
    [{ rate: -1 }, /model.rate: .*per cent/],
    [{ dividend: [2.5] }, /model.dividend\[0\]: .*per cent/],
    [{ volatility: { times: [1, 2], values: [0.2, 25] } }, /model.volatility.values\[1\]: .*per cent/],
    [{ assets: 2, correlation: 30 }, /model.correlation: .*write 30%/],
  ])('%j draws a question', (model, question) => {
    expect(refusalOf(put(model, { maturity: 0.01 }))).toMatch(question);
  });

  test('a percentage answers the question, also when the study is read again', () => {
    const { document } = validateStudy(put({ volatility: '400%' }, { maturity: '1W' }));
    expect(validateStudy(document).scenario(0).problem.spec.model.volatility).toBe(4);
  });

  test('amounts take no percentages, and a Bachelier volatility is an amount', () => {
    expect(canonical({ type: 'bachelier', volatility: 20 }).model.volatility).toBe(20);
    expect(refusalOf(put({ type: 'bachelier', volatility: '20%' }))).toMatch(/model.volatility: .*price units/);
    expect(refusalOf(put({}, { strike: '100%' }))).toMatch(/contract.strike: .*price units/);
    expect(refusalOf(put({}, { strike: '1,000' }))).toMatch(/decimal point and no separators/);
    expect(refusalOf(put({ spot: '6M' }))).toMatch(/model.spot: is "6M", but must be a number/);
  });
});

describe('times', () => {
  test.each([
    ['6M', 0.5],
    ['2y', 2],
    ['1Y6M', 1.5],
    ['2W', 14 / 365],
    ['90D', 90 / 365],
    ['2028-03-01', 366 / 365],
    [new Date('2027-03-31'), 30 / 365],
    ['2027-03-01', 0],
  ])('%s is %d years', (maturity, years) => {
    expect(canonical({}, { maturity }, { valuationDate: '2027-03-01' })).toEqual(put({}, { maturity: years }));
  });

  test.each([
    ['2027-06-18', undefined, /needs a valuationDate/],
    ['2026-12-31', '2027-01-01', /before the valuationDate/],
    ['2027-02-30', '2027-01-01', /year-month-day/],
    ['01/02/2028', '2027-01-01', /year-month-day/],
    ['2027-06-18', '1 Jan 2027', /^valuationDate: .*year-month-day.*$/],
    ['soon', undefined, /a tenor such as 6M/],
  ])('%s from %s is refused', (maturity, valuationDate, message) => {
    expect(refusalOf(put({}, { maturity }, { valuationDate }))).toMatch(message);
  });
});

test('keys and choices may have any letter case, but only one', () => {
  const shouted = {
    MODEL: { ...PUT.model, type: ' Black-Scholes' },
    Contract: { ...PUT.contract, type: 'PUT' },
    Greeks: 'No',
  };
  expect(validateStudy(shouted).document).toEqual({ ...PUT, greeks: false });
  expect(refusalOf(put({ Rate: 0.01 }))).toMatch(/model.Rate: repeats rate/);
});

test('a study in units has the price of the plain one, to the bit', async () => {
  const inUnits = put({ volatility: '20%', rate: '6%' }, { maturity: '2028-01-01' }, { valuationDate: '2027-01-01' });
  expect(await priceOne(inUnits)).toEqual(await priceOne(PUT));
});
