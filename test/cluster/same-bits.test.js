import { afterAll, beforeAll, expect, test } from 'vitest';
import { SPLIT_ALL, sweepOver, TestCluster } from '../support/cluster.js';

const { model, contract } = sweepOver([]);
const QUICK = { type: 'regression', trainingPaths: 4096, primalPaths: 4096, dualPaths: 32, subPaths: 32 };

const STUDIES = {
  'every method, side by side': {
    name: 'all',
    model,
    contract: { ...contract, type: 'put', underlying: 'basket' },
    method: [
      QUICK,
      { type: 'coercion', bins: 16, block: 64, primalPaths: 2048, dualPaths: 32, subPaths: 16 },
      { type: 'ssap', paths: 4096, primalPaths: 4096 },
      { type: 'stochastic-grid', paths: 2048, primalPaths: 2048 },
      { type: 'projection', paths: 2048 },
      { type: 'irregular-grid', points: 200, primalPaths: 256 },
    ],
    sweep: { 'contract.strike': [95, 105] },
  },
  'Greeks of named assets, over a table of scenarios': {
    model: { ...model, names: ['b', 'a'] },
    contract,
    method: QUICK,
    greeks: true,
    sweep: [
      { 'model.volatility': '25%', 'contract.maturity': '6M', 'model.spot': [90, 110] },
      { 'model.volatility': { values: [0.1, 0.3], times: [0.5, 1] }, 'contract.maturity': 1, 'model.spot': 100 },
    ],
  },
  'a term sheet on which both sides choose': {
    model,
    contract: {
      type: 'term-sheet',
      constants: { initial: [100, 100], coupon: 2 },
      schedules: { quarters: { from: '3M', to: '1Y', step: '3M' } },
      define: { worst: 'min(S / initial)' },
      state: { hit: 0 },
      rights: 2,
      events: [
        { dates: { from: '1M', to: 1, count: 12 }, when: 'worst <= 0.8', set: { hit: 1 } },
        { name: 'coupon', dates: 'quarters', pay: 'coupon * share', values: { share: [1, 1, 2, 2] }, paidAfter: '7D' },
        { dates: 'quarters', exercise: '50 * (1 - worst)' },
        { dates: [0.5, 0.75], issuerCall: 100 },
        { dates: 1, redeem: '100 * if(hit, min(worst, 1), 1)' },
      ],
    },
    method: QUICK,
    sweep: { 'contract.constants.coupon': [2, 3] },
  },
  'a rare payoff, under a budget': {
    model,
    contract: { ...contract, strike: 400 },
    budget: 0.2,
    absoluteTolerance: 1e-9,
  },
  'every Greek, at the strike that gives each of two prices': {
    model,
    contract,
    tolerance: 0.03,
    greeks: 'all',
    solve: { field: 'contract.strike', price: 8 },
    sweep: { 'solve.price': [8, 12] },
  },
  'a scenario that fails, and a swept method': {
    model,
    contract: { type: 'custom', payoff: 'S[1]', maturity: 1, exercise: 'european' },
    sweep: {
      'contract.payoff': ['sqrt(S[1] - 90)', 'S[2] - 100'],
      method: [{ primalPaths: 1024 }, { primalPaths: 2048 }],
    },
  },
};

let cluster, splitting;
beforeAll(async () => {
  cluster = await TestCluster.start({ env: { SNELLGRID_CACHE_MB: '0' } });
  splitting = await TestCluster.start();
  await Promise.all([
    cluster.coordinator(),
    cluster.worker(),
    splitting.coordinator(...SPLIT_ALL),
    splitting.worker(),
    splitting.worker(),
  ]);
});
afterAll(() => Promise.all([cluster.stop(), splitting.stop()]));

async function scenariosOf(...args) {
  const { stdout, stderr } = await cluster.run(...args, '--json');
  expect(stdout, stderr).not.toBe('');
  return JSON.stringify(JSON.parse(stdout).scenarios);
}

test.each(Object.entries(STUDIES))(
  'one thread, two threads, whole scenarios and split ones agree on %s',
  async (name, study) => {
    const file = cluster.file(study);
    const [one, two, whole, split] = await Promise.all([
      scenariosOf('run', file, '--threads', '1'),
      scenariosOf('run', file, '--threads', '2'),
      scenariosOf('submit', file, '--wait'),
      scenariosOf('submit', file, '--wait', '--coordinator', splitting.address),
    ]);
    expect(two).toBe(one);
    expect(whole).toBe(one);
    expect(split).toBe(one);
    expect(new Set(JSON.parse(one).map(({ status }) => status))).toEqual(
      new Set(name.includes('fails') ? ['failed', 'done'] : ['done']),
    );
    for (const worker of splitting.processes.slice(1)) expect(worker.logs('shard done')).not.toEqual([]);
  },
);

test('a scenario is priced the same alone and in a sweep', async () => {
  const { client } = cluster;
  const priced = async (study) => (await client.wait(await client.submit(study))).scenarios;
  const [alone] = await priced({ model, contract, method: QUICK });
  const [, inSweep] = await priced({ model, contract, method: QUICK, sweep: { 'model.volatility': [0.1, 0.2, 0.3] } });
  expect(inSweep).toEqual({ ...alone, parameters: { 'model.volatility': 0.2 } });
});
