import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Channel } from '../../dist/client/cluster/channel.js';
import { KEYS } from '../../dist/cluster/keys.js';
import { ENGINE } from '../../dist/generated/version.js';
import { expectLocalBits, freshCluster } from '../support/cluster-test.js';
import { metric, SPLIT_ALL, sweepOver, TestCluster } from '../support/cluster.js';
import { MAIN, ROOT, until } from '../support/processes.js';

const studyKeys = (cluster) => cluster.redis.client.keys(`${KEYS.study('')}*`);

describe('one cluster, as its workers come', () => {
  let cluster, client, coordinator;
  beforeAll(async () => {
    cluster = await TestCluster.start();
    ({ client } = cluster);
    coordinator = await cluster.coordinator(...SPLIT_ALL);
  });
  afterAll(() => cluster.stop());

  test('submit prints the id alone, the same when it is repeated; a wait says that no worker is connected', async () => {
    const file = cluster.file(sweepOver([1], { name: 'red \x1b[31m' }));
    const { stdout, code } = await cluster.run('submit', file);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^[0-9a-f]{16}\n$/)]);
    const waiting = cluster.spawn([MAIN, 'submit', file, '--wait']);
    await waiting.until(() => waiting.lines.includes('No worker is connected; start one with `snellgrid worker`.'));
    expect(waiting.lines[0]).toBe(`study ${stdout.trim()}`);
    expect(await waiting.kill('SIGINT')).toBe(130);

    const [listed, status] = await Promise.all([cluster.run('list'), cluster.run('status', stdout.trim())]);
    expect(listed.stdout.split('\n')[2]).toMatch(/^\w{16} +red \\u001b\[31m +running +0 +0 +1 /);
    expect(status.stdout).toMatch(/state +running\nscenarios +0 of 1 done/);
    expect((await cluster.run('delete', stdout.trim())).code).toBe(0);
    expect([...(await studyKeys(cluster)), ...(await cluster.shardKeys())]).toEqual([]);
    await until(async () => (await metric(coordinator.http, 'queue_jobs')) === 0);
  });

  test('bad input ends with code 2 and says what to do', async () => {
    const cases = [
      [['status', 'nothing'], 'there is no study "nothing"; `snellgrid list`'],
      [['replay', 'f'.repeat(64)], 'is not stored'],
      [['submit', cluster.file(sweepOver([1])), '--out', cluster.folder], '--out needs --wait'],
      [['list', '--coordinator', `http://${cluster.address}`], 'HOST:PORT with no scheme'],
      [['worker', '--threads', '1.5'], 'whole number from 1'],
    ];
    for (const [args, words] of cases) {
      expect(await cluster.run(...args)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(words) });
    }
  });

  test('the server checks studies itself, and opens no file that one names', async () => {
    const market = join(cluster.folder, 'market.csv');
    writeFileSync(market, 'name,spot,volatility\na,100,0.2\nb,100,0.2\n');
    const channel = new Channel(cluster.address, {});
    const submit = (changes) => channel.call('SubmitStudy', { text: JSON.stringify(sweepOver([1], changes), null, 1) });
    await expect(submit({ tolerence: 1 })).rejects.toMatchObject({
      code: 'invalid',
      message: expect.stringMatching(/line \d+.*tolerance/),
    });
    await expect(submit({ model: { type: 'black-scholes', rate: 0, market } })).rejects.toThrow(/model\.market.*file/);
    await expect(channel.call('SubmitStudy', {})).rejects.toMatchObject({ code: 'invalid' });
    channel.close();
    expect(await client.list()).toEqual([]);
  });

  test('deleting a study does not harm another that shares its shards, which are computed once', async () => {
    const ids = await Promise.all(['a', 'b', 'c'].map((name) => client.submit(sweepOver([7], { name }))));
    const [gone, ...kept] = ids;
    const worker = await cluster.rigged({ fault: 'hold', kind: 'ssap.pilot', leaseSeconds: 60 });
    const { shard } = await worker.logged('fault');
    const holds = async (id) => (await client.shards(id)).some((listed) => listed.id === shard);
    // Its one thread is taken, so a second worker must start the other scenarios.
    const other = await cluster.worker();
    await until(async () => (await Promise.all(ids.map(holds))).every(Boolean));
    await client.delete(gone);
    expect(await cluster.redis.client.exists(KEYS.input(shard))).toBe(1);
    worker.child.kill('SIGUSR2');
    for (const id of kept) await expectLocalBits(await client.wait(id), sweepOver([7]));
    await worker.kill('SIGTERM');
    expect(other.logs('shard started').filter((entry) => entry.shard === shard)).toEqual([]);
    expect(worker.logs('shard done').filter((entry) => entry.shard === shard)).toHaveLength(1);
    expect(await metric(coordinator.http, 'shards_total', 'outcome="cached"')).toBeGreaterThan(0);
  });

  test('a sweep of 10,000 holds only a window of shards, lets a small study past, and is read in pages', async () => {
    const id = await client.submit(sweepOver({ from: 0, to: 9999, step: 1 }));
    const window = 2 * 1 + 4;
    await until(async () => {
      expect(await metric(coordinator.http, 'queue_jobs')).toBeLessThanOrEqual(4 * window);
      expect(await cluster.redis.client.scard(KEYS.part(id, 'holders'))).toBeLessThanOrEqual(window);
      return (await client.status(id)).scenarios.done >= 20;
    });
    await expectLocalBits(await client.wait(await client.submit(sweepOver([-1]))), sweepOver([-1]));

    expect((await client.status(id)).state).toBe('running');
    const { state, scenarios: counts } = await client.cancel(id);
    const { scenarios } = await client.wait(id);
    expect(state).toBe('cancelled');
    expect(scenarios.map(({ parameters }) => parameters.seed)).toEqual([...Array(10_000).keys()]);
    expect(scenarios.filter(({ status }) => status === 'cancelled')).toHaveLength(10_000 - counts.done);
    await expectLocalBits({ scenarios: scenarios.slice(0, 2) }, sweepOver([0, 1]));
    expect(await cluster.shardKeys()).toEqual([]);

    await client.rerun(id);
    await until(async () => (await client.status(id)).scenarios.done > counts.done);
    await client.delete(id);
  });

  test('results --out writes files from which the study can be repeated', async () => {
    const [study, out] = [sweepOver([21]), join(cluster.folder, 'out')];
    const id = await client.submit(study);
    expect((await cluster.run('results', id, '--wait', '--out', out)).code).toBe(0);
    const saved = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
    await expectLocalBits(saved, study);
    expect(await client.submit(saved.study)).toBe(id);
  });
});

test('a coordinator that is down is reported as such', async () => {
  const cluster = await freshCluster();
  const { code, stderr } = await cluster.run('submit', cluster.file(sweepOver([1])), '--wait');
  expect([code, stderr]).toEqual([1, expect.stringContaining(`cannot reach the coordinator at ${cluster.address}`)]);
});

test('studies that have ended expire after the retention, and those that wait do not', async () => {
  const cluster = await freshCluster();
  const coordinator = await cluster.coordinator('--retention', '0.00002');
  const [kept, paused, ended] = await Promise.all([1, 2, 3].map((seed) => cluster.client.submit(sweepOver([seed]))));
  await cluster.client.pause(paused);
  // No coordinator here drives another engine's study, as none drives one that waits behind many others.
  await cluster.redis.client.hset(KEYS.study(kept), 'engine', 'other', 'driver', '', 'drivenUntil', Date.now());
  await cluster.client.cancel(ended);
  expect((await coordinator.logged('study expired')).study).toBe(ended);
  expect((await cluster.client.list()).map(({ id }) => id).sort()).toEqual([kept, paused].sort());
  expect((await studyKeys(cluster)).filter((key) => key.includes(ended))).toEqual([]);
});

test('another engine version never computes for a study, and still reads its results', async () => {
  const cluster = await freshCluster();
  const { client, folder } = cluster;
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  const version = join(folder, 'dist/generated/version.js');
  writeFileSync(version, readFileSync(version, 'utf8').replace(ENGINE, '9.0.0+later'));
  const later = (...args) => cluster.server([join(folder, 'dist/client/main.js'), ...args]);

  const [old, stranger] = await Promise.all([
    cluster.coordinator(),
    later('worker', '--threads', '1', '--log-level', 'debug'),
  ]);
  const id = await client.submit(sweepOver([1, 2]));
  expect((await client.status(id)).notice).toContain('only 1 worker of another');
  const worker = await cluster.worker();
  const result = await client.wait(id);
  expect(stranger.logs('shard started')).toEqual([]);

  await worker.kill('SIGTERM');
  const unfinished = await client.submit(sweepOver([3]));
  await old.kill('SIGTERM');
  await later('coordinator', '--listen', cluster.address, '--http', '127.0.0.1:0');
  expect(await client.wait(id)).toEqual(result);
  expect((await client.status(unfinished)).notice).toContain(`needs a coordinator of engine ${ENGINE}`);
  expect((await client.wait(await client.submit(sweepOver([3])))).run.engine).toBe('9.0.0+later');
});
