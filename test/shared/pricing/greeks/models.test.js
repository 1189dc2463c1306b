import { describe, expect, it } from 'vitest';
import { expectNear } from '../../../support/bounds.js';
import { priceOne } from '../../../support/pricing.js';
import { blackScholes, hestonCall, merton } from '../../../support/truths.js';
import { bend, expectGreek, expectGreeksOf, slope } from './support.js';

const call = { type: 'call', strike: 105, maturity: 0.5, exercise: 'european' };
const greeksOf = async (model, study) =>
  (await priceOne({ greeks: 'all', tolerance: 0.01, model, contract: call, ...study })).greeks;

describe('Greeks under each model', () => {
  it("match Heston's formula, with vega by today's volatility", async () => {
    const fields = {
      variance: 0.09,
      longVariance: 0.04,
      meanReversion: 1,
      volOfVariance: 0.5,
      spotVarianceCorrelation: -0.5,
    };
    const terms = { spot: 100, rate: 0.03, ...fields, ...call };
    const greeks = await greeksOf({ type: 'heston', spot: 100, rate: 0.03, ...fields });
    const exact = Object.keys(fields).map((name) => slope(hestonCall, terms, name, 1e-3));
    Object.keys(fields).forEach((name, i) => expectGreek(greeks.parameters[name][0], exact[i], 0.25));
    expectGreek(greeks.vega[0], 2 * 0.3 * exact[0]);
    expectGreek(greeks.theta, -slope(hestonCall, terms, 'maturity', 1e-3), 0.1);
  });

  it.each([
    ['common', { jumpIntensity: 1, jumpMean: -0.1, jumpVolatility: 0.2 }],
    ['rare', { jumpIntensity: 0.03, jumpMean: -0.7, jumpVolatility: 0.1 }],
    ['absent', { jumpIntensity: 0, jumpMean: -0.3, jumpVolatility: 0.1 }],
  ])("match Merton's series where jumps are %s", async (_, jumps) => {
    const market = { spot: 100, volatility: 0.15, rate: 0.03, ...jumps };
    const [price, terms] = [(moved) => merton(1, moved), { ...market, ...call }];
    const greeks = await greeksOf({ type: 'merton', ...market });
    expectGreek(greeks.parameters.jumpIntensity[0], slope(price, terms, 'jumpIntensity'), 0.2);
    expectNear(greeks.parameters.jumpMean[0], slope(price, terms, 'jumpMean'));
    expectGreek(greeks.gamma[0][0], bend(price, terms, 'spot'), 0.1);
  });

  it("are Black and Scholes's under a flat local volatility", async () => {
    const market = { spot: 100, rate: 0.03, dividend: 0.01 };
    const surface = { times: [1], strikes: [70, 100, 140], volatilities: [[0.2, 0.2, 0.2]] };
    const greeks = await greeksOf({ type: 'local-volatility', ...market, surface }, { tolerance: 0.02 });
    expectGreeksOf((terms) => blackScholes(1, terms), { ...market, ...call, volatility: 0.2 }, greeks);
  });

  it("are Black and Scholes's where a random volatility and rate stand still", async () => {
    const market = { spot: 100, volatility: 0.2, rate: 0.03, dividend: 0.01 };
    const still = { meanReversion: 0, volatility: 0, marketCorrelation: 0 };
    const processes = { volatilityProcess: { mean: 0.2, ...still }, rateProcess: { mean: 0.03, ...still } };
    const greeks = await greeksOf(
      { type: 'stochastic-vol-rates', ...market, marketCorrelation: 0.5, ...processes },
      { tolerance: 0.02 },
    );
    expectGreeksOf((terms) => blackScholes(1, terms), { ...market, ...call, dividend: 0.01 }, greeks);
    expectNear(greeks.parameters.marketCorrelation[0], 0);
  });
});

describe('Greeks on many assets', () => {
  const assets = 24;
  const model = { type: 'black-scholes', assets, spot: 100, volatility: 0.3, correlation: 0.3, rate: 0.05 };
  const put = { type: 'put', underlying: 'geometric', strike: 100, maturity: 1, exercise: 'european' };
  /** The geometric mean is lognormal. The terms are those of the first asset, and of the first pair. */
  function price({ spot, volatility, pair }) {
    const others = assets - 1;
    const covariance = 0.09 * others * (1 + 0.3 * (others - 1)) + 2 * 0.3 * volatility * (pair + 0.3 * (others - 1));
    const variance = (volatility ** 2 + covariance) / assets ** 2;
    const dividend = ((volatility ** 2 + 0.09 * others) / assets - variance) / 2;
    const mean = 100 * (spot / 100) ** (1 / assets);
    return blackScholes(-1, { ...put, spot: mean, volatility: Math.sqrt(variance), rate: 0.05, dividend });
  }
  const terms = { spot: 100, volatility: 0.3, pair: 0.3 };

  it.each([
    ['a built-in payoff', put],
    ['a formula', { type: 'custom', payoff: '100 - sqrt(exp(2 * mean(log(S))))', maturity: 1, exercise: 'european' }],
  ])('come from the adjoint of %s', async (_, contract) => {
    const greeks = await greeksOf(model, { greeks: true, contract });
    expectGreek(greeks.delta[0], slope(price, terms, 'spot'));
    expectGreek(greeks.vega[assets - 1], slope(price, terms, 'volatility'), 0.1);
  });

  it('give the diagonal, and the pairs that are named', async () => {
    const greeks = await greeksOf(model, { greeks: ['gamma', 'correlation'], greekPairs: [[2, 1]], contract: put });
    expectNear(greeks.gamma[5][5], bend(price, terms, 'spot'));
    expectNear(greeks.correlation[1][0], slope(price, terms, 'pair'));
    expect(greeks.gamma.flat().filter(Boolean)).toHaveLength(assets + 2);
    expect(greeks.correlation[0][2]).toBeNull();
  });

  it("follow each asset's past into an average", async () => {
    // With no strike the payoff is linear, so delta is the discounted average of the forward's growth.
    const dividend = Array.from({ length: 10 }, (_, i) => (i === 0 ? 0.15 : 0.05));
    const contract = { ...call, underlying: 'time-average', weights: 1, strike: 0, maturity: 2, dates: 20 };
    const greeks = await greeksOf({ ...model, assets: 10, dividend }, { greeks: ['delta'], contract });
    expectGreek(greeks.delta[0], (Math.exp(-0.1) * -Math.expm1(-0.2)) / 0.2, 0.02);
    expectGreek(greeks.delta[1], Math.exp(-0.1), 0.02);
  });
});
