import { describe, expect, it } from 'vitest';
import {
  asset,
  call,
  infix,
  named,
  ofAllAssets,
  performance,
} from '../../../dist/bench/crosscheck/reference/formula.js';
import { referencePrice } from '../../../dist/bench/crosscheck/reference/index.js';
import { printSheet } from '../../../dist/bench/crosscheck/sheets.js';
import * as truth from '../../support/truths.js';
import { expectPrice, market, modelOf } from './support.js';

const priceOf = (model, sheet) => referencePrice({ model, contract: { type: 'term-sheet', ...sheet } });
const every = (period, to, from = period) => ({ from, to, step: period });
const [S, WORST, HIT, MISSED] = [asset(0), named('worst'), named('hit'), named('missed')];
const oneShare = modelOf(1, { volatility: [0.25], dividend: [0.02], rate: 0.03 });
const knockIn = (dates, level) => ({ dates, when: infix(WORST, '<=', level), set: { hit: 1 } });
const redemption = (dates) => ({ dates, redeem: infix(100, '*', call('if', HIT, call('min', WORST, 1), 1)) });
const define = { worst: performance('min', 'initial') };

describe('against a separate quadrature on a Brownian grid', () => {
  it('an autocallable with a weekly knock-in and a memory', () => {
    const isPaid = infix(WORST, '>=', 0.8);
    const events = [
      knockIn(every(1 / 52, 2), 0.65),
      { dates: 'coupons', when: isPaid, pay: infix(2, '*', infix(1, '+', MISSED)) },
      { dates: 'coupons', set: { missed: call('if', isPaid, 0, infix(MISSED, '+', 1)) } },
      { dates: { from: 0.5, to: 1.75, count: 6 }, when: infix(WORST, '>=', 1), redeem: 100 },
      redemption(2),
    ];
    const sheet = { constants: { initial: 100 }, schedules: { coupons: every(0.25, 2) }, define, events };
    expectPrice(priceOf(oneShare, { ...sheet, state: { hit: 0, missed: 0 } }), 97.0861);
  });

  it('a note on two shares that may be called or put', () => {
    const model = modelOf(2, {
      spot: [52, 195],
      volatility: [0.3, 0.22],
      dividend: [0.01, 0.03],
      correlation: 0.55,
      rate: 0.03,
    });
    const events = [
      knockIn(every(1 / 12, 1.5), 0.65),
      { dates: every(0.25, 1.5), pay: 2.5 },
      { dates: every(0.25, 1.25), issuerCall: 100 },
      { dates: every(0.25, 1.25), exercise: 85 },
      redemption(1.5),
    ];
    expectPrice(priceOf(model, { constants: { initial: [50, 200] }, define, state: { hit: 0 }, events }), 101.4216);
  });

  it('a swing with five rights', () => {
    const events = [{ dates: every(0.02, 1), exercise: infix(100, '-', S) }];
    expectPrice(priceOf(modelOf(1, { volatility: [0.3] }), { rights: 5, events }), 48.32);
  });

  it('a cancellable swap that is worth less than nothing', () => {
    const model = modelOf(2, {
      spot: [100, 110],
      volatility: [0.3, 0.2],
      dividend: [0.02, 0.02],
      correlation: 0.4,
      rate: 0.03,
    });
    const events = [
      { dates: every(1 / 12, 1), pay: infix(ofAllAssets('mean(S)'), '-', 112) },
      { dates: every(1 / 12, 11 / 12, 0.5), exercise: 0 },
    ];
    expectPrice(priceOf(model, { events }), -13.9788);
  });

  it('a built-in put with a rebate', () => {
    const contract = {
      type: 'put',
      strike: 100,
      maturity: 1,
      exercise: 'bermudan',
      dates: 12,
      knockOut: { above: 115, rebate: 3 },
    };
    expectPrice(referencePrice({ model: { ...oneShare, rate: 0.05 }, contract }), 9.18121);
  });
});

describe('by arithmetic', () => {
  const on = (...actions) => actions.map((action) => ({ dates: 1, ...action }));
  const [x, y] = [named('x'), named('y')];

  it.each([
    ['the first to choose prevails: the holder', { events: on({ exercise: 7 }, { issuerCall: 3 }, { redeem: 5 }) }, 7],
    ['the first to choose prevails: the issuer', { events: on({ issuerCall: 3 }, { exercise: 7 }, { redeem: 5 }) }, 3],
    ['a payment before a call is kept', { events: on({ pay: 2 }, { issuerCall: 3 }, { redeem: 5 }) }, 5],
    ['a payment after a call is lost', { events: on({ issuerCall: 3 }, { pay: 2 }, { redeem: 5 }) }, 3],
    ['a date takes one right', { rights: 2, events: on({ exercise: 3 }, { exercise: 4 }, { pay: 1 }) }, 5],
    ['the last right ends the contract', { events: on({ exercise: -1 }, { pay: -4 }) }, -1],
    [
      'a set reads before it writes',
      { state: { x: 1, y: 3 }, events: on({ set: { x: y, y: x } }, { pay: infix(x, '/', y) }) },
      3,
    ],
  ])('%s', (_, sheet, amount) => expectPrice(priceOf(modelOf(1), sheet), amount * Math.exp(-0.05)));

  it('delays payments, and gives each date its own value', () => {
    const events = [{ dates: [0, 1], values: { x: [2, 5] }, pay: x, paidAfter: 0.5 }];
    expectPrice(priceOf(modelOf(1), { events }), 2 * Math.exp(-0.025) + 5 * Math.exp(-0.075));
  });
});

it('refuses a state with a continuum of values', () => {
  expect(() => priceOf(modelOf(1), { state: { last: 1 }, events: [{ dates: 1, set: { last: S } }] })).toThrow(
    /finitely/,
  );
});

it('prints a sheet with its formulas as text and its numbers as they are', () => {
  expect(printSheet({ define, events: [knockIn(1, 0.6), { dates: 1, exercise: 0 }] })).toEqual({
    define: { worst: 'min(S / initial)' },
    events: [
      { dates: 1, when: 'worst <= 0.6', set: { hit: 1 } },
      { dates: 1, exercise: 0 },
    ],
  });
});

describe('fixings', () => {
  const average = (fields, model = modelOf(1)) =>
    referencePrice({
      model,
      contract: { type: 'call', underlying: 'time-average', strike: 100, maturity: 1, exercise: 'european', ...fields },
    });

  it('ten, against a simulation with a geometric control', () => {
    const fixings = Array.from({ length: 10 }, (_, i) => (i + 1) / 10);
    expectPrice(average({ fixings }, modelOf(1, { dividend: [0.03], rate: 0.06 })), 5.5326);
  });

  it('one to come, before the maturity, makes a plain call that is paid late', () => {
    const plain = truth.blackScholes(1, { ...market, strike: 105, maturity: 0.5 });
    expectPrice(average({ fixings: [0.5], pastFixings: [85, 110] }), (Math.exp(-0.025) * plain) / 3);
  });

  it('one with a floating strike makes a put that starts then', () => {
    const bermudan = { strike: 'floating', exercise: 'bermudan', dates: [0.5, 0.75, 1], fixings: [0.5] };
    const put = { type: 'put', strike: 100, maturity: 0.5, exercise: 'bermudan', dates: 2 };
    expectPrice(average(bermudan), referencePrice({ model: modelOf(1), contract: put }).value);
  });
});
