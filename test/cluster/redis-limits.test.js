// A Redis that is small, full, locked down, or of the wrong sort.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { FRESH_FOR } from '../../dist/worker/lead/room.js';
import { expectLocalBits, freshCluster } from '../support/cluster-test.js';
import { metric, SPLIT_ALL, sweepOver } from '../support/cluster.js';
import { priceAll } from '../support/pricing.js';
import { freePort, MAIN, until } from '../support/processes.js';

const RULES = ['~snellgrid:*', '&snellgrid:*', '+@all', '-@dangerous'];

/** Makes a Redis user, and gives the flag that connects as it. */
async function userWith({ redis }, name, rules) {
  await redis.client.acl('SETUSER', name, 'on', '>secret', ...rules);
  return ['--redis', redis.url.replace('//', `//${name}:secret@`)];
}

async function figure({ redis }, section, pattern) {
  return Number(pattern.exec(await redis.client.info(section))?.[1] ?? 0);
}

const refusals = (cluster) => figure(cluster, 'errorstats', /errorstat_OOM:count=(\d+)/);

describe('a sweep whose sums are many times the free memory', () => {
  const { model, contract } = sweepOver([]);
  const study = sweepOver([1, 2, 3, 4], {
    model: { ...model, assets: 10 },
    contract: { ...contract, dates: 20 },
    method: { trainingPaths: 32_768, primalPaths: 2048, dualPaths: 16, subPaths: 16 },
  });
  let local;

  async function priceWithin(spareBytes, rules) {
    const cluster = await freshCluster();
    const user = await userWith(cluster, 'pricer', rules);
    const [, worker] = await Promise.all([
      cluster.coordinator(...SPLIT_ALL, ...user),
      cluster.worker('--threads', '2', '--http', '127.0.0.1:0', ...user),
    ]);
    // Scripts take their memory when they are first run.
    await cluster.client.wait(await cluster.client.submit(sweepOver([0])));
    const used = await figure(cluster, 'memory', /used_memory:(\d+)/);
    await cluster.redis.client.config('SET', 'maxmemory', used + spareBytes);
    // Until its last reading lapses, the worker believes that there is no limit.
    await sleep(2 * FRESH_FOR);
    const { scenarios } = await cluster.client.wait(await cluster.client.submit(study));
    expect(scenarios).toEqual(await (local ??= priceAll(study)));
    expect(await cluster.shardKeys()).toEqual([]);
    expect(await metric(worker.http, 'shards_kept_total')).toBeGreaterThan(0);
    return { cluster, worker };
  }

  test('is admitted by what is free, and never fills Redis', async () => {
    const { cluster } = await priceWithin(3_000_000, ['~*', '&*', '+@all']);
    expect(await refusals(cluster)).toBe(0);
  });

  test('ends all the same under the documented permissions, with which memory cannot be read', async () => {
    const { cluster, worker } = await priceWithin(500_000, RULES);
    expect(await refusals(cluster)).toBeGreaterThan(0);
    expect(worker.lines.filter((line) => !line.startsWith('{'))).toEqual([]);
    const denied = (await cluster.redis.client.acl('LOG')).map((entry) => entry[entry.indexOf('object') + 1]);
    expect(new Set(denied)).toEqual(new Set(['info']));
  });
});

test('a result that is larger than all of Redis is computed by its leader instead', async () => {
  const cluster = await freshCluster({ redis: { args: ['--maxmemory', '30mb'] } });
  const [worker] = await Promise.all([
    cluster.rigged({ fault: 'bloat', kind: 'ssap.tally', leaseSeconds: 60 }),
    cluster.coordinator(...SPLIT_ALL),
  ]);
  await expectLocalBits(await cluster.client.wait(await cluster.client.submit(sweepOver([1]))), sweepOver([1]));
  expect(worker.logs('Redis refused a command')).toMatchObject([{ error: expect.stringContaining('OOM') }]);
});

test('a worker asks a full Redis for work only now and then', async () => {
  const cluster = await freshCluster();
  await cluster.coordinator();
  const id = await cluster.client.submit(sweepOver([1, 2]));
  await until(async () => (await cluster.client.shards(id)).length === 2);
  await cluster.redis.client.config('SET', 'maxmemory', '1');
  const worker = await cluster.worker();
  await worker.logged('the queue reported a fault');
  const [before, started] = [await refusals(cluster), performance.now()];
  await sleep(1000);
  const rate = (1000 * ((await refusals(cluster)) - before)) / (performance.now() - started);
  // A slow machine can only lower it.
  expect(rate).toBeLessThan(30);
  await cluster.redis.client.config('SET', 'maxmemory', '0');
  await expectLocalBits(await cluster.client.wait(id), sweepOver([1, 2]));
});

async function expectRefused(cluster, role, flags, words) {
  const own = role === 'worker' ? ['--threads', '1'] : ['--listen', '127.0.0.1:0', '--http', '127.0.0.1:0'];
  const { code, stderr } = await cluster.run(role, ...own, ...flags);
  expect([code, stderr]).toEqual([2, expect.stringContaining(words)]);
}

test('a missing permission or database is named at the start, and nothing is written', async () => {
  const cluster = await freshCluster();
  const cases = [
    ['coordinator', await userWith(cluster, 'a', [...RULES, 'resetchannels']), 'may not use the channels snellgrid:*'],
    ['worker', await userWith(cluster, 'b', [...RULES, 'resetkeys', '~other:*']), 'may not use the keys snellgrid:*'],
    ['worker', await userWith(cluster, 'c', [...RULES, '-xadd']), 'may not use XADD; give it the rules'],
    ['worker', await userWith(cluster, 'd', [...RULES, '-@scripting']), 'may not use EVAL'],
    ['coordinator', ['--redis', `${cluster.redis.url}/16`], 'database 16, which this Redis does not have'],
  ];
  await Promise.all(cases.map((refusal) => expectRefused(cluster, ...refusal)));
  expect(await cluster.redis.client.dbsize()).toBe(0);
});

test('a Redis in cluster mode is refused, even if it comes up after the worker', async () => {
  const args = ['--cluster-enabled', 'yes', '--cluster-port', `${await freePort()}`];
  const cluster = await freshCluster({ redis: { args } });
  await expectRefused(cluster, 'coordinator', [], 'in cluster mode');
  await cluster.redis.kill();
  const worker = await cluster.server([MAIN, 'worker', '--threads', '1']);
  await cluster.redis.start();
  expect([await worker.exit, worker.lines.at(-1)]).toEqual([2, expect.stringContaining('in cluster mode')]);
});
