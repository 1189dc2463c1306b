import { describe, expect, it } from 'vitest';
import { expectNear } from '../../support/bounds.js';
import { priceOne, refusalOf } from '../../support/pricing.js';
import { blackScholes, hestonCall } from '../../support/truths.js';

const slope = (price, x, h) => (price(x + h) - price(x - h)) / (2 * h);
const market = { spot: 100, volatility: 0.25, rate: 0.03 };
const call = { type: 'call', strike: 105, maturity: 2, exercise: 'european' };

describe('Greeks', () => {
  it('match the Black-Scholes formula', async () => {
    const { greeks } = await priceOne({ greeks: true, model: { type: 'black-scholes', ...market }, contract: call });
    const by = (field) => slope((x) => blackScholes(1, { ...market, ...call, [field]: x }), market[field], 1e-4);
    expectNear(greeks.delta[0], by('spot'), 1e-4);
    expectNear(greeks.vega[0], by('volatility'), 0.01);
    expectNear(greeks.rho, by('rate'), 0.01);
  });

  it("match Heston's formula, with vega by today's volatility", async () => {
    const model = {
      spot: 100,
      rate: 0.03,
      variance: 0.09,
      longVariance: 0.04,
      meanReversion: 1,
      volOfVariance: 0.3,
      spotVarianceCorrelation: -0.5,
    };
    const contract = { ...call, maturity: 0.5 };
    const { greeks } = await priceOne({ greeks: true, tolerance: 0.02, model: { type: 'heston', ...model }, contract });
    expectNear(
      greeks.delta[0],
      slope((spot) => hestonCall({ ...model, ...contract, spot }), 100, 0.1),
    );
    expectNear(
      greeks.vega[0],
      slope((x) => hestonCall({ ...model, ...contract, variance: x * x }), 0.3, 1e-3),
    );
  });

  it('match bumped quadrature on a Bermudan max call', async () => {
    const model = {
      type: 'black-scholes',
      spot: [100, 95],
      volatility: [0.2, 0.3],
      dividend: 0.1,
      correlation: 0.3,
      rate: 0.05,
    };
    const contract = { type: 'call', underlying: 'max', strike: 100, maturity: 3, exercise: 'bermudan', dates: 9 };
    const { greeks } = await priceOne({ greeks: true, model, contract });
    const exact = [0.2856, 0.3482, 42.595, 47.6305, 88.2112];
    [...greeks.delta, ...greeks.vega, greeks.rho].forEach((estimate, i) =>
      expectNear(estimate, exact[i], 0.01 * exact[i]),
    );
  });

  it("follow each asset's past into an average", async () => {
    // With no strike the payoff is linear, so delta is the discounted average of the forward's growth.
    const model = { type: 'black-scholes', spot: [100, 50], volatility: 0.2, dividend: [0.03, 0.13], rate: 0.03 };
    const contract = { ...call, underlying: 'time-average', weights: [1, 2], strike: 0, dates: 20 };
    const { greeks } = await priceOne({ greeks: true, model, contract });
    expectNear(greeks.delta[0], Math.exp(-0.06), 1e-4);
    expectNear(greeks.delta[1], (2 * Math.exp(-0.06) * -Math.expm1(-0.2)) / 0.2, 1e-4);
  });

  it.each([1, 0])("are the payoff's own when it is exercised today, at a maturity of %d", async (maturity) => {
    const contract = { type: 'put', strike: 200, maturity, exercise: 'bermudan', dates: 4 };
    const { greeks } = await priceOne({ greeks: true, model: { type: 'black-scholes', ...market }, contract });
    expect(greeks.delta[0].value).toBeCloseTo(-1, 3);
    expect([greeks.vega[0].value, greeks.rho.value]).toEqual([0, 0]);
  });

  it('are refused where they would be biased', () => {
    const study = { greeks: true, model: { type: 'black-scholes', ...market } };
    expect(refusalOf({ ...study, contract: { ...call, dates: 4, knockOut: { above: 150 } } })).toMatch(
      /greeks: .*knock-out/,
    );
    expect(
      refusalOf({ ...study, contract: { type: 'custom', payoff: 'S > 100', maturity: 1, exercise: 'european' } }),
    ).toMatch(/greeks: .*comparison/);
  });
});
