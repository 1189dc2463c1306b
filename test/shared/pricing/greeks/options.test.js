import { describe, expect, it } from 'vitest';
import { expectNear } from '../../../support/bounds.js';
import { priceOne } from '../../../support/pricing.js';
import { black, blackScholes, normalCdf, normalDensity } from '../../../support/truths.js';
import { bend, expectGreek, expectGreeksOf, slope } from './support.js';

const market = { spot: 100, volatility: 0.25, rate: 0.05, dividend: 0.01 };
const model = { type: 'black-scholes', ...market };
const call = { type: 'call', strike: 105, maturity: 2, exercise: 'european' };
const greeksOf = async (study) => (await priceOne({ greeks: 'all', tolerance: 0.02, model, ...study })).greeks;

describe('Greeks of options', () => {
  it.each([105, 400])('match the Black-Scholes formula at a strike of %d', async (strike) => {
    const contract = { ...call, strike };
    expectGreeksOf((terms) => blackScholes(1, terms), { ...market, ...contract }, await greeksOf({ contract }));
  });

  it('are delta, vega and rho for `true`, and otherwise those that are listed', async () => {
    const keysFor = async (greeks) => Object.keys(await greeksOf({ greeks, tolerance: 0.1, contract: call }));
    expect(await keysFor(true)).toEqual(['delta', 'vega', 'rho']);
    expect(await keysFor(['theta', 'gamma'])).toEqual(['gamma', 'theta']);
  });

  it("match Margrabe's formula for an exchange, in every entry of both matrices", async () => {
    const terms = { a: 100, b: 90, correlation: 0.4 };
    const price = ({ a, b, correlation }) => black(1, a, b, Math.sqrt(0.04 + 0.09 - 2 * correlation * 0.06));
    const correlation = [
      [1, 0.5, 0.4],
      [0.5, 1, -0.2],
      [0.4, -0.2, 1],
    ];
    const greeks = await greeksOf({
      greeks: ['gamma', 'correlation'],
      tolerance: 0.01,
      model: { type: 'black-scholes', spot: [100, 50, 90], volatility: [0.2, 0.4, 0.3], correlation, rate: 0.03 },
      contract: { ...call, weights: [1, 0, -1], strike: 0, maturity: 1 },
    });
    expectGreek(greeks.gamma[0][0], bend(price, terms, 'a'), 0.1);
    expectGreek(
      greeks.gamma[2][0],
      slope((moved) => slope(price, moved, 'a', 0.01), terms, 'b', 0.01),
      0.1,
    );
    expectGreek(greeks.correlation[0][2], slope(price, terms, 'correlation'));
    for (const unrelated of [greeks.correlation[0][1], greeks.correlation[1][2], greeks.gamma[1][2]])
      expectNear(unrelated, 0);
    expect(greeks.correlation[2][0]).toEqual(greeks.correlation[0][2]);
  });

  it('give the slope in a correlation of 1, with a warning', async () => {
    const { greeks, warnings } = await priceOne({
      greeks: ['correlation'],
      tolerance: 0.01,
      model: { type: 'bachelier', spot: [0, 5], volatility: [10, 20], correlation: 1, rate: 0 },
      contract: { ...call, weights: [1, -1], strike: -5, maturity: 1 },
    });
    // At the money the price is φ(0) √(500 − 400 ρ).
    expectGreek(greeks.correlation[0][1], -20 * normalDensity(0), 0.1);
    expect(warnings).toEqual([expect.stringMatching(/singular/)]);
  });

  it('match bumped quadrature on a Bermudan max call', async () => {
    const greeks = await greeksOf({
      greeks: true,
      tolerance: 0.005,
      model: { ...model, spot: [100, 95], volatility: [0.2, 0.3], dividend: 0.1, correlation: 0.3 },
      contract: { type: 'call', underlying: 'max', strike: 100, maturity: 3, exercise: 'bermudan', dates: 9 },
    });
    const exact = [0.2856, 0.3482, 42.595, 47.6305, 88.2112];
    [...greeks.delta, ...greeks.vega, greeks.rho].forEach((estimate, i) => expectGreek(estimate, exact[i], 0.025));
  });

  it('let an average take in the price as time passes', async () => {
    // Under Bachelier's model without rates the average is normal, with the variance σ² T³ / 3 over its whole span squared.
    const price = ({ passed }) => {
      const [left, past] = [1 - passed, 0.5 * 94 + passed * 100];
      const [mean, deviation] = [(past + left * 100) / 1.5 - 98, (20 * Math.sqrt(left ** 3 / 3)) / 1.5];
      return mean * normalCdf(mean / deviation) + deviation * normalDensity(mean / deviation);
    };
    const greeks = await greeksOf({
      greeks: ['theta'],
      model: { type: 'bachelier', spot: 100, volatility: 20, rate: 0 },
      contract: { ...call, underlying: 'time-average', strike: 98, maturity: 1, averagedFor: 0.5, averageSoFar: 94 },
    });
    expectGreek(greeks.theta, slope(price, { passed: 0 }, 'passed'), 0.1);
  });

  it.each([1, 0])("are the payoff's own when it is exercised today, at a maturity of %d", async (maturity) => {
    const greeks = await greeksOf({ contract: { type: 'put', strike: 200, maturity, exercise: 'bermudan', dates: 4 } });
    expect(greeks.delta[0].value).toBeCloseTo(-1, 3);
    expectNear(greeks.gamma[0][0], 0);
    expect([greeks.vega[0].value, greeks.rho.value, greeks.theta.value]).toEqual([0, 0, 0]);
  });

  it('are honest just outside the boundary of an American put', async () => {
    // By finite differences on the price's own equation.
    const greeks = await greeksOf({
      greeks: true,
      tolerance: 0.005,
      model: { type: 'black-scholes', spot: 33.4, volatility: 0.2, rate: 0.06 },
      contract: { type: 'put', strike: 40, maturity: 1, exercise: 'american' },
    });
    expectGreek(greeks.rho, -2.57, 0.4);
  });
});

describe('Greeks of payoffs that jump', () => {
  const digital = ({ spot, volatility, rate, dividend, maturity }) => {
    const deviation = volatility * Math.sqrt(maturity);
    const d = (Math.log(spot / 80) + (rate - dividend) * maturity) / deviation - deviation / 2;
    return 10 * Math.exp(-rate * maturity) * normalCdf(-d);
  };

  it.each([
    ['a custom payoff', { type: 'custom', payoff: '10 * (S[1] < 80)', maturity: 0.5, exercise: 'european' }],
    ['a term sheet', { type: 'term-sheet', events: [{ dates: 0.5, when: 'S[1] < 80', pay: 10 }] }],
  ])("match a digital's formula, written as %s", async (_, contract) => {
    expectGreeksOf(digital, { ...market, maturity: 0.5 }, await greeksOf({ contract, tolerance: 0.01 }));
  });

  it('do not reach across a barrier that is watched today', async () => {
    // Alive today and below the strike at the barrier, it is a plain call.
    const contract = { ...call, dates: 1, knockOut: { below: 99.9 } };
    const greeks = await greeksOf({ greeks: ['delta'], contract });
    expectGreek(
      greeks.delta[0],
      slope((terms) => blackScholes(1, terms), { ...market, ...call }, 'spot'),
    );
  });

  it('let a strike that is set today move with the spot', async () => {
    const events = [
      { dates: 0, set: { strike: 'S[1]' } },
      { dates: 1, pay: 'max(S[1] - strike, 0)' },
    ];
    const greeks = await greeksOf({
      greeks: ['delta'],
      contract: { type: 'term-sheet', state: { strike: 100 }, events },
    });
    expectGreek(greeks.delta[0], blackScholes(1, { ...market, strike: 100, maturity: 1 }) / 100);
  });
});
