import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Calendar, DAY_COUNTS } from '../../../dist/shared/fields/calendar.js';
import { parseDate } from '../../../dist/shared/fields/quantities.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { refusalOf } from '../../support/pricing.js';

const model = { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0 };
const paying = (dates) => ({ type: 'term-sheet', events: [{ dates, pay: 1 }] });

it.each([
  ['actual/365', '2028-08-31', 578 / 365],
  ['Act/360', '2028-08-31', 578 / 360],
  ['30/360', '2028-08-31', 19 / 12],
  ['30/360', '2027-02-28', 28 / 360],
  ['actual/actual', '2028-08-31', 335 / 365 + 243 / 366],
])('%s counts the years from 2027-01-31 to %s', (dayCount, date, years) => {
  const study = validateStudy({ valuationDate: '2027-01-31', dayCount, model, contract: paying(date) });
  expect(study.scenario(0).problem.timeline.maturity).toBeCloseTo(years, 12);
});

it('steps through calendar months, and keeps to their ends', () => {
  const contract = paying({ from: '2027-12-31', to: '2028-04-30', step: '1M' });
  const study = validateStudy({ valuationDate: '2027-12-01', model, contract });
  const dates = study.scenario(0).problem.contract.dates.map(({ time }) => study.calendar.dateAt(time));
  expect(dates).toEqual(['2027-12-31', '2028-01-31', '2028-02-29', '2028-03-31', '2028-04-30']);
  expect(study.notices).toEqual([]);
});

it.each([
  [{ from: '2027-03-15', to: '2027-09-17', step: '3M' }, 4],
  [{ from: '3M', to: '10M', step: '3M' }, 4],
])('says so where %j ends between two steps', (dates, count) => {
  const study = validateStudy({ valuationDate: '2027-01-15', model, contract: paying(dates) });
  expect(study.scenario(0).problem.contract.dates).toHaveLength(count);
  expect(study.notices).toEqual([expect.stringMatching(/events\[0\].dates ends between two steps/)]);
});

it('finds a date again from its years', () => {
  const property = fc.property(
    fc.constantFrom(...DAY_COUNTS),
    fc.integer({ min: 19_000, max: 23_000 }),
    fc.nat(20_000),
    (dayCount, today, days) => {
      const calendar = new Calendar(today, dayCount);
      const years = calendar.yearsUntil(today + days);
      expect(calendar.yearsUntil(parseDate(calendar.dateAt(years)))).toBe(years);
    },
  );
  fc.assert(property, { seed: 1 });
});

it('refuses a day count that would be ignored, or that it does not know', () => {
  expect(refusalOf({ dayCount: '30/360', model, contract: paying(1) })).toMatch(/^dayCount: .*needs a valuationDate/);
  expect(refusalOf({ valuationDate: '2027-01-15', dayCount: 'actual/366', model, contract: paying(1) })).toMatch(
    /did you mean "actual\/36/,
  );
});
