import { expect, test } from 'vitest';
import { strata } from '../../../../dist/shared/methods/ssap/strata.js';
import { validateStudy } from '../../../../dist/shared/study/study.js';
import { inlineExecutor, priceOne, refusalOf } from '../../../support/pricing.js';
import { bermudanPrice, ONE_ASSET, PUT } from '../chain/truths.js';

const THREE = { volatility: [0.2, 0.3, 0.5] };
const TEN = { assets: 10, volatility: 0.4 };

// Barraquand and Martineau (1995): model, type, days, strike and their price.
test.each([
  [1, { volatility: 0.4 }, 'put', 210, 45, 7.34],
  [2, THREE, 'call', 120, 40, 7.87],
  [3, { ...THREE, correlation: 0.5 }, 'put', 210, 40, 1.21],
  [3, THREE, 'put', 120, 45, 5],
  [4, { ...TEN, correlation: 0.5 }, 'call', 210, 40, 16.38],
  [5, { ...TEN, correlation: 0.5 }, 'put', 210, 40, 0.69],
])("reproduces the paper's Table %i", async (_, model, type, days, strike, theirs) => {
  const { direct } = await priceOne({
    model: { type: 'black-scholes', spot: 40, rate: 0.05, ...model },
    contract: { type, underlying: 'max', strike, maturity: days / 365, exercise: 'bermudan', dates: 10 },
    method: 'ssap',
  });
  expect(Math.abs(direct - theirs)).toBeLessThan(0.02 + 0.008 * theirs);
});

test('prices a call on the best of 400 assets at its European value, and gives no upper bound', async () => {
  const result = await priceOne({
    model: { type: 'black-scholes', assets: 400, spot: 40, volatility: 0.4, rate: 0.05 },
    contract: { type: 'call', underlying: 'max', strike: 40, maturity: 120 / 365, exercise: 'bermudan', dates: 10 },
    method: { type: 'ssap', paths: 10_000 },
  });
  // By quadrature over the law of the maximum.
  for (const value of [result.direct, result.lower.value]) expect(Math.abs(value - 37.911)).toBeLessThan(0.3);
  expect(result).toMatchObject({ price: result.lower.value, upper: null, interval: null });
});

test('merges many tallies into one chain', async () => {
  const executor = inlineExecutor();
  const method = { type: 'ssap', paths: 7_000_000, primalPaths: 1000 };
  const { direct } = await priceOne({ model: ONE_ASSET, contract: PUT, method }, executor);
  expect(executor.shards.filter(({ kind }) => kind === 'ssap.tally').length).toBeGreaterThan(9);
  const truth = bermudanPrice(ONE_ASSET, [0, 0.2, 0.4, 0.6, 0.8, 1], (price) => Math.max(40 - price, 0));
  expect(Math.abs(direct - truth)).toBeLessThan(0.01);
});

test('spaces cells by ratio for a price and evenly for a spread, between the 0.1% tails', () => {
  const edges = (model, contract) => {
    const { problem } = validateStudy({ model, contract, method: 'ssap' }).scenario(0);
    return strata.spacing((share) => ({ 0.001: 1, 0.999: 9 })[share], 4, problem);
  };
  expect(edges(ONE_ASSET, PUT)).toEqual([1, 3, 9]);
  expect(edges({ ...ONE_ASSET, assets: 2 }, { ...PUT, weights: [1, -1] })).toEqual([1, 5, 9]);
});

test('warns where the chain and its own rule disagree', async () => {
  const contract = { ...PUT, type: 'call', underlying: 'window-range', window: 5, strike: 0, dates: 50 };
  const { warnings } = await priceOne({ model: ONE_ASSET, contract, method: { type: 'ssap', paths: 20_000 } });
  expect(warnings.join()).toMatch(/The chain is worth .* but its rule earns/);
});

test('refuses more cells than can be counted, and chooses fewer by itself', () => {
  const study = { model: ONE_ASSET, contract: { ...PUT, dates: 5000 } };
  expect(refusalOf({ ...study, method: { type: 'ssap', cells: 1000 } })).toMatch(/lower cells to 141 or less/);
  expect(refusalOf({ ...study, method: { type: 'ssap', cells: 1 } })).toMatch(/method.cells: is 1/);
  expect(validateStudy({ ...study, method: 'ssap' }).labels).toHaveLength(1);
});
