import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arena } from '../../../dist/shared/kernels/paths.js';
import { runShardHere } from '../../../dist/shared/pricing/run-shard.js';
import { resolveProblem } from '../../../dist/shared/problem/problem.js';
import { Simulation } from '../../../dist/shared/problem/simulation.js';
import { proto } from '../../../dist/shared/shards/messages.js';
import { decodeProblem } from '../../../dist/shared/shards/wire.js';
import { validateStudy } from '../../../dist/shared/study/study.js';
import { expectBrackets, expectInterval, NOISE } from '../../support/bounds.js';
import { budgetsNamedIn, inlineExecutor, priceOne } from '../../support/pricing.js';
import { normalCdf } from '../../support/truths.js';

const PATHS = 20_000;

/** The share of paths on which a single period's reward is more than the payoff at its end. */
function shareRaised(model, contract) {
  const { spec } = validateStudy({ model, contract }).scenario(0).problem;
  const sign = contract.type === 'call' ? 1 : -1;
  return arena.scope(() => {
    const simulation = new Simulation(resolveProblem({ ...spec, bridgesRidge: true }));
    let raised = 0;
    for (const batch of simulation.batches({ seed: 1, stage: 'test', first: 0, count: PATHS })) {
      simulation.start(batch);
      simulation.advance(0);
      const [a, b, reward] = [...simulation.model.prices, simulation.option.reward].map((row) =>
        simulation.block.read(row),
      );
      const plain = (path) => Math.min(sign * (a[path] - contract.strike), sign * (b[path] - contract.strike));
      raised += reward.filter((own, path) => own > plain(path) + 1e-4).length;
    }
    return raised / PATHS;
  });
}

it('the bridge pays as often as two prices meet (the reflection principle)', () => {
  const drawn = fc.record({
    second: fc.integer({ min: 94, max: 106 }),
    correlation: fc.constantFrom(-0.5, 0, 0.6),
    terms: fc.constantFrom(
      { type: 'call', underlying: 'min', strike: 50 },
      { type: 'put', underlying: 'max', strike: 150 },
    ),
  });
  const property = fc.property(drawn, ({ second, correlation, terms }) => {
    const [volatility, maturity] = [0.3, 0.02];
    const model = { type: 'black-scholes', spot: [100, second], volatility, correlation, rate: 0 };
    const deviation = volatility * Math.sqrt(2 * (1 - correlation) * maturity);
    const chance = 2 * normalCdf(-Math.abs(Math.log(second / 100)) / deviation);
    const found = shareRaised(model, { ...terms, maturity, exercise: 'bermudan', dates: [0, maturity] });
    expect(Math.abs(found - chance)).toBeLessThan(NOISE * Math.sqrt(0.25 / PATHS));
  });
  fc.assert(property, { seed: 1, numRuns: 12 });
});

/** True prices are by finite differences, from bench/crosscheck/reference. */
describe('an American pair that no lattice takes', () => {
  async function priceOnPair(model, contract, settings) {
    const executor = inlineExecutor();
    const study = {
      model: { type: 'black-scholes', discreteDividends: [{ time: contract.maturity, share: 1e-9 }], ...model },
      contract: { type: 'put', underlying: 'max', exercise: 'american', ...contract },
      ...settings,
    };
    const result = await priceOne(study, executor);
    const kinds = executor.shards.map(({ kind }) => kind);
    expect(kinds).not.toContain('continuous.lattice');
    return { result, isBridged: !kinds.includes('continuous.ladder') };
  }

  function expectHolds(result, truth, tolerance) {
    expectInterval(result, truth);
    // The upper bound holds only for the grid, so the interval's end stands in for it.
    expectBrackets({ ...result, upper: { ...result.upper, value: result.interval[1] } }, truth, { tolerance });
    expect(result.warnings).toEqual([]);
  }

  it('takes the bridge in the money and near the ridge, and keeps a rigorous lower bound', async () => {
    const assets = { spot: [96.6, 97.6], volatility: [0.28, 0.243], dividend: [0.00696, 0.029] };
    const model = { ...assets, rate: 0.00885, correlation: 0.681 };
    const { result, isBridged } = await priceOnPair(model, { strike: 108, maturity: 0.25 });
    expect(isBridged).toBe(true);
    expectHolds(result, 10.787);
  });

  it.each([0.1, 0.5])('warns only while it misses the tolerance, from a budget of %d on', async (first) => {
    const assets = { spot: [96.6, 97.6], volatility: [0.28, 0.243], dividend: [0.00696, 0.029] };
    const [model, tolerance] = [{ ...assets, rate: 0.00885, correlation: 0.681 }, 0.004];
    const budgets = [first];
    for (;;) {
      const budget = budgets.at(-1);
      const { result, isBridged } = await priceOnPair(model, { strike: 108, maturity: 0.25 }, { tolerance, budget });
      expect(isBridged).toBe(true);
      if (result.interval[1] - result.interval[0] <= 1.05 * tolerance * result.price) {
        expectHolds(result, 10.787, tolerance);
        break;
      }
      const named = budgetsNamedIn(result);
      expect(Math.max(...named)).toBeGreaterThan(budget);
      expect(budgets.push(Math.max(...named))).toBeLessThanOrEqual(3);
    }
    expect(budgets.length).toBeGreaterThan(1);
  });

  it('takes the ladder out of the money', async () => {
    const assets = { spot: [107, 99.4], volatility: [0.366, 0.178], dividend: [0.000292, 0.0271] };
    const model = { ...assets, rate: 0.00302, correlation: 0.685 };
    const { result, isBridged } = await priceOnPair(model, { strike: 100, maturity: 1 }, { tolerance: 0.01 });
    expect(isBridged).toBe(false);
    expectHolds(result, 6.4726, 0.01);
  });

  it.each([
    { strike: 34_410, second: 40_050, dividend: [0.06127, 0.06026], truth: 5549 },
    { strike: 33_000, second: 41_000, dividend: 0.09, truth: 6941 },
  ])('holds $truth within a small budget', async ({ strike, second, dividend, truth }) => {
    const assets = { spot: [39_810, second], volatility: [0.2431, 0.3552], dividend };
    const contract = { type: 'call', underlying: 'min', strike, maturity: 2 };
    const { result } = await priceOnPair({ ...assets, rate: 0.07257, correlation: 0.1739 }, contract, { budget: 1 });
    expect(result.interval[0]).toBeLessThan(truth);
    expect(result.interval[1]).toBeGreaterThan(truth);
  });
});

it("does not warn of a grid's wide bounds where the lattice meets the tolerance", async () => {
  const model = { type: 'black-scholes', spot: 100, assets: 2, volatility: 0.2, rate: 0.06, correlation: 0.3 };
  const contract = { type: 'call', underlying: 'min', strike: 100, maturity: 1, exercise: 'american' };
  const result = await priceOne({ model, contract, method: { type: 'regression', primalPaths: 600 } });
  expect(result.lower.stdError).toBeGreaterThan((0.005 * result.price) / 2);
  expectInterval(result, 5.5824);
  expect(result.interval[1] - result.interval[0]).toBeLessThan(0.005 * result.price);
  expect(result.warnings).toEqual([]);
});

it('spends few paths on a bridge whose hindsight is far too large for it to serve', async () => {
  let bridgedPaths = 0;
  const untilTheLadder = {
    async execute(shard) {
      if (shard.kind === 'continuous.ladder') throw new Error('the ladder has taken over');
      const { hash } = proto.ShardRequest.decode(shard.request).inputs.find(({ name }) => name === 'problem');
      const { spec } = decodeProblem(shard.inputs.find((input) => input.hash === hash).bytes);
      if (spec.bridgesRidge) bridgedPaths += shard.size.paths;
      return runShardHere(shard);
    },
  };
  const model = {
    type: 'merton',
    spot: [103, 96.2, 109, 109, 93.4, 104, 92.1, 97.1, 90.1, 108],
    volatility: [0.27, 0.204, 0.325, 0.286, 0.185, 0.343, 0.433, 0.169, 0.346, 0.419],
    dividend: 0.025,
    rate: 0.05,
    correlation: 0.57,
    jumpIntensity: 0.39,
    jumpMean: 0,
    jumpVolatility: 0.115,
  };
  const contract = { type: 'put', underlying: 'max', strike: 119, maturity: 3, exercise: 'american' };
  await expect(priceOne({ model, contract }, untilTheLadder)).rejects.toThrow('the ladder has taken over');
  expect(bridgedPaths).toBeGreaterThan(0);
  expect(bridgedPaths).toBeLessThan(200_000);
});
