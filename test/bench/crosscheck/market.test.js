import { describe, it } from 'vitest';
import { referencePrice } from '../../../dist/bench/crosscheck/reference/index.js';
import * as truth from '../../support/truths.js';
import { expectPrice, market, modelOf } from './support.js';

const priceOf = (model, contract) =>
  referencePrice({ model, contract: { type: 'call', strike: 100, maturity: 1, exercise: 'european', ...contract } });
const plainCall = (fields) => truth.blackScholes(1, { ...market, strike: 100, ...fields });

describe('discrete dividends', () => {
  it('in proportion only lower the spot, even on the last date', () => {
    const discreteDividends = [
      { time: 0.3, share: 0.05 },
      { time: 1, share: 0.02 },
    ];
    expectPrice(priceOf(modelOf(1, { discreteDividends })), plainCall({ spot: 95 * 0.98 }));
  });

  it('in cash on the last date only raise the strike', () => {
    expectPrice(priceOf(modelOf(1, { discreteDividends: [{ time: 1, amount: 4 }] })), plainCall({ strike: 104 }));
  });

  it('are alike on the lattice and in finite differences, where they may take all of a price', () => {
    const discreteDividends = [0.5, 1.5, 2.5].map((time) => ({ time, amount: 5 }));
    const [model, put] = [modelOf(1, { volatility: [0.45], discreteDividends }), { type: 'put', maturity: 3 }];
    expectPrice(priceOf(model, put), priceOf(model, { ...put, exercise: 'american', firstExercise: 3 }).value);
  });

  it("under an American call, against QuantLib's finite differences", () => {
    const model = modelOf(1, { volatility: [0.3], discreteDividends: [{ time: 5 / 9, amount: 7 }] });
    expectPrice(priceOf(model, { exercise: 'american' }), 11.57075);
  });

  it('on two assets, against a separate quadrature on logarithmic grids', () => {
    const discreteDividends = [
      { asset: 1, time: 0.3, amount: 5 },
      { asset: 2, time: 0.5, amount: 4 },
      { asset: 1, time: 0.8, amount: 5 },
    ];
    const model = modelOf(2, { spot: [100, 95], volatility: [0.2, 0.3], discreteDividends });
    expectPrice(priceOf(model, { underlying: 'max', exercise: 'bermudan', dates: [0.25, 0.5, 0.75, 1] }), 14.15345);
  });
});

describe('quotes, against Black-Scholes', () => {
  const times = [0.5, 1.5];

  it.each([
    ['zero rates', { rate: { times, zeroRates: [0.02, 0.06] } }, plainCall({ rate: 0.05 })],
    ['discount factors', { rate: { times: [0.5], discountFactors: [Math.exp(-0.04)] } }, plainCall({ rate: 0.08 })],
    [
      'implied volatilities',
      { volatility: [{ times, implied: [0.3, 0.2] }] },
      plainCall({ volatility: Math.sqrt(0.0525) }),
    ],
    ['forwards', { forwards: [{ times, values: [100, 121] }] }, plainCall({ spot: 110 * Math.exp(-0.05) })],
    [
      'a quanto',
      { quanto: { rate: [0.01], fxVolatility: [0.1], fxCorrelation: [0.5] } },
      plainCall({ spot: 100 * Math.exp(-0.05) }),
    ],
    ['a funding spread', { discountSpread: 0.02 }, Math.exp(-0.02) * plainCall()],
  ])('%s', (_, fields, exact) => expectPrice(priceOf(modelOf(1, fields)), exact));
});
