import { expect, test } from 'vitest';
import { priceLocally } from '../../dist/client/local.js';
import { looksQuick, QuickStart } from '../../dist/client/quick-start.js';
import { validateStudy } from '../../dist/shared/study/study.js';
import { inlineExecutor, priceAll } from '../support/pricing.js';

const PUT = {
  model: { type: 'black-scholes', spot: 36, volatility: 0.2, rate: 0.06 },
  contract: { type: 'put', strike: 40, maturity: 1, exercise: 'bermudan', dates: 10 },
};

test.each([
  ['that is done in time starts no threads', Infinity, 0],
  ['that outlasts its patience moves to threads, and ends them', 1, 1],
])('a study %s, with the same bits', async (_, patience, pools) => {
  const counts = { started: 0, closed: 0 };
  const start = async () => {
    counts.started++;
    return { ...inlineExecutor(), ready: async () => {}, close: async () => counts.closed++ };
  };
  const executor = new QuickStart(start, patience);
  const scenarios = await priceAll(PUT, executor);
  await executor.close();
  expect(counts).toEqual({ started: pools, closed: pools });
  expect(scenarios).toEqual((await priceLocally(validateStudy(PUT), { threads: 2 })).scenarios);
});

test('a study goes on, and ends, without threads that are still loading', async () => {
  const counts = { executed: 0, closed: 0 };
  const loading = {
    execute: async () => counts.executed++,
    ready: () => new Promise(() => {}),
    close: async () => counts.closed++,
  };
  const executor = new QuickStart(async () => loading, 1);
  const [{ status }] = await priceAll(PUT, executor);
  await executor.close();
  expect({ status, ...counts }).toEqual({ status: 'done', executed: 0, closed: 1 });
});

test('an aborted shard is not run', async () => {
  await expect(new QuickStart().execute({}, AbortSignal.abort(new Error('stop')))).rejects.toThrow('stop');
});

test('only a small study looks quick, whatever the file holds', () => {
  expect(looksQuick(PUT)).toBe(true);
  const others = [
    null,
    { model: 3 },
    { ...PUT, sweep: { seed: [1, 2] } },
    { ...PUT, method: 'irregular-grid' },
    { ...PUT, tolerance: 1e-5 },
    { ...PUT, tolerance: { toString: 1, valueOf: 1 } },
    { ...PUT, model: { ...PUT.model, assets: 100 } },
    { ...PUT, model: { ...PUT.model, volatility: Array(100).fill(0.2) } },
    { ...PUT, contract: { ...PUT.contract, dates: 1000 } },
  ];
  expect(others.filter(looksQuick)).toEqual([]);
});
