import { describe, expect, it } from 'vitest';
import { expectInterval } from '../../support/bounds.js';
import { priceAll, priceOne } from '../../support/pricing.js';
import { bermudan, black, blackScholes, normalCdf } from '../../support/truths.js';

const market = { spot: 100, volatility: 0.2, rate: 0.05 };
const model = { type: 'black-scholes', ...market };
const call = { type: 'call', strike: 105, maturity: 1, exercise: 'european' };
const callAt = (changes) => blackScholes(1, { ...market, ...call, ...changes });

function expectSolved({ solved, price, interval }, truth, target, widest) {
  expectInterval(solved, truth);
  expect(solved.interval[1] - solved.interval[0]).toBeLessThan(widest);
  expect(Math.abs(price - target)).toBeLessThanOrEqual((interval[1] - interval[0]) / 2);
}

describe('solve', () => {
  it('finds the implied volatility of each scenario of a sweep, from either side', async () => {
    const volatilities = [0.08, 0.7];
    const prices = volatilities.map((volatility) => callAt({ volatility }));
    const solve = { field: 'model.volatility', price: 1 };
    const scenarios = await priceAll({ model, contract: call, solve, sweep: { 'solve.price': prices } });
    scenarios.forEach((scenario, i) => expectSolved(scenario, volatilities[i], prices[i], 0.01 * volatilities[i]));
  });

  it('prices the scenario at the solved value', async () => {
    const put = { type: 'put', strike: 105, maturity: 1, exercise: 'bermudan', dates: 4 };
    const price = bermudan(-1, { ...market, ...put, volatility: 0.3 });
    const found = await priceOne({ model, contract: put, solve: { field: 'model.volatility', price } });
    expectSolved(found, 0.3, price, 0.004);
    const { solved, ...rest } = found;
    expect(rest).toEqual(await priceOne({ model: { ...model, volatility: solved.value }, contract: put }));
  });

  it('finds a correlation near the end of its range', async () => {
    const price = black(1, 100, 100, Math.sqrt(0.08 * (1 - 0.95)));
    const contract = { ...call, weights: [1, -1], strike: 0 };
    const solve = { field: 'model.correlation', price };
    expectSolved(await priceOne({ model: { ...model, assets: 2 }, contract, solve }), 0.95, price, 0.003);
  });

  it('finds a barrier, starting where the price does not depend on it', async () => {
    const price = 100 * Math.exp(-0.05) * normalCdf((Math.log(100 / 80) + 0.03) / 0.2);
    const events = [{ dates: 1, when: 'S[1] > barrier', pay: 100 }];
    const contract = { type: 'term-sheet', constants: { barrier: 20 }, events };
    const solve = { field: 'contract.constants.barrier', price };
    expectSolved(await priceOne({ model, contract, solve }), 80, price, 1);
  });

  it.each([
    [{ field: 'model.volatility', price: 150 }, /no value of model.volatility .* prices lie between/],
    [{ field: 'model.volatility', price: 20, between: [0.1, 0.3] }, /no value .* from 0.1 to 0.3/],
    [{ field: 'model.correlation', price: 20 }, /hardly depends on model.correlation/],
  ])('says that nothing solves %j', async (solve, message) => {
    const [{ status, error }] = await priceAll({ model, contract: call, solve, tolerance: 0.05 });
    expect(status).toBe('failed');
    expect(error).toMatch(message);
  });

  it('warns where many values give the price', async () => {
    const contract = { type: 'put', strike: 150, maturity: 1, exercise: 'bermudan', dates: 2 };
    const { solved, warnings } = await priceOne({ model, contract, solve: { field: 'model.volatility', price: 50 } });
    expect(solved.interval[0]).toBeLessThan(0.05);
    expect(solved.interval[1]).toBeGreaterThan(0.25);
    expect(warnings).toEqual([expect.stringMatching(/hardly depends on model.volatility/)]);
  });
});
