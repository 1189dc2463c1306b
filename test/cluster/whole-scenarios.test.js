// Small scenarios go out whole and in batches; a large one is handed back and led by a worker.
import { expect, test } from 'vitest';
import { KEYS } from '../../dist/cluster/keys.js';
import { expectLocalBits, freshCluster } from '../support/cluster-test.js';
import { metric, sweepOver } from '../support/cluster.js';
import { inlineExecutor, priceAll } from '../support/pricing.js';
import { until } from '../support/processes.js';

const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);
const WHOLE = 'scenario.whole';

test('a batch is listed and replayed by scenario, outlives its worker, and stores no shard', async () => {
  const cluster = await freshCluster();
  const [{ client }, study] = [cluster, sweepOver(seeds(40))];
  const [coordinator, doomed] = await Promise.all([
    cluster.coordinator(),
    cluster.rigged({ fault: 'hold', seed: 13, kind: WHOLE }),
  ]);
  const id = await client.submit(study);
  const { shard } = await doomed.logged('fault');
  const listed = (await client.shards(id)).filter(({ state }) => state === 'running');
  expect(listed.length).toBeGreaterThan(1);
  expect(listed).toContainEqual(expect.objectContaining({ id: shard, scenario: 12, kind: WHOLE }));
  expect(await cluster.shardKeys()).toEqual([]);
  const replayed = JSON.parse((await cluster.run('replay', shard, '--json')).stdout);

  await doomed.kill();
  await cluster.worker('--lease', '1');
  const result = await client.wait(id);
  await expectLocalBits(result, study);
  expect(replayed).toMatchObject({ sameAsStored: null, result: result.scenarios[12] });
  const [again, beyond] = await Promise.all(
    [12, 40].map((index) => cluster.run('replay', id, '--scenario', `${index}`, '--json')),
  );
  expect(JSON.parse(again.stdout)).toMatchObject({ sameAsStored: true, result: result.scenarios[12] });
  expect(beyond).toMatchObject({ code: 2, stderr: expect.stringContaining('--scenario must be from 0 to 39') });

  const local = inlineExecutor();
  await priceAll(study, local);
  expect(result.run.shards).toBe(local.shards.length);
  expect(await metric(coordinator.http, 'scenarios_total', 'done')).toBe(40);
});

test('a scenario that proves large is split without repeating its work, and one that fails is pinned on a shard', async () => {
  const cluster = await freshCluster();
  const [worker] = await Promise.all([cluster.worker('--http', '127.0.0.1:0'), cluster.coordinator()]);
  const large = sweepOver([1], { method: { type: 'ssap', paths: 4096, cells: 8, primalPaths: 12_000_000 } });
  const result = await cluster.client.wait(await cluster.client.submit(large));
  await expectLocalBits(result, large);
  expect(worker.logs('scenario split')).toHaveLength(1);
  expect(worker.logs('shard done').filter(({ kind }) => kind === 'ssap.primal').length).toBeGreaterThan(1);
  expect(await metric(worker.http, 'worker_shards_total', 'outcome="done"')).toBe(result.run.shards);

  const contract = { type: 'custom', payoff: 'sqrt(S[1] - 90)', maturity: 1, exercise: 'european' };
  const id = await cluster.client.submit(sweepOver([1], { contract, method: { primalPaths: 1024 } }));
  const [{ error }] = (await cluster.client.wait(id)).scenarios;
  const [failure] = await cluster.client.shards(id, { failed: true });
  expect(failure).toMatchObject({ kind: expect.stringMatching(/^regression\./), error });
  expect(JSON.parse((await cluster.run('replay', failure.id, '--json')).stdout).error).toBe(error);
});

test('a batch whose ticket is damaged stores nothing, and is queued again', async () => {
  const cluster = await freshCluster();
  const [{ client }, redis] = [cluster, cluster.redis.client];
  await cluster.coordinator();
  const id = await client.submit(sweepOver([1, 2]));
  const key = await until(async () => (await redis.keys(`${KEYS.shardQueue('*')}:batch-*`))[1]);
  await redis.hset(
    key,
    'data',
    (await redis.hget(key, 'data')).replace(/\[\[(\d),\d/, (_, index) => `[[${index},${1 - index}`),
  );
  await cluster.worker();
  await expectLocalBits(await client.wait(id), sweepOver([1, 2]));
});

/** Starts one rigged worker after another until a study has ended, and gives the number that died. */
async function deathsUntilEnd(cluster, id, rig) {
  const workers = [];
  await until(async () => {
    if (workers.at(-1)?.ended ?? true) workers.push(await cluster.rigged({ fault: 'die', leaseSeconds: 0.5, ...rig }));
    return (await cluster.client.status(id)).state !== 'running';
  });
  return workers.filter((worker) => worker.logs('fault').length > 0).length;
}

test('a scenario that kills workers fails alone, though it shares a batch', async () => {
  const cluster = await freshCluster();
  await cluster.coordinator();
  const id = await cluster.client.submit(sweepOver([1, 13, ...seeds(12).slice(1)]));
  // One death goes uncounted if a slow machine lets an innocent job's lease lapse, which then clears the study.
  expect([2, 3]).toContain(await deathsUntilEnd(cluster, id, { seed: 13, maxDeaths: 2, leaseSeconds: 1 }));
  const { scenarios } = await cluster.client.results(id);
  expect(scenarios.filter(({ status }) => status !== 'done')).toMatchObject([
    {
      parameters: { seed: 13 },
      method: 'ssap',
      status: 'failed',
      error: expect.stringContaining('died or went silent 2 times'),
    },
  ]);
  const [failure] = await cluster.client.shards(id, { failed: true });
  expect(JSON.parse((await cluster.run('replay', failure.id, '--json')).stdout).result.status).toBe('done');
});

test('a study whose every scenario kills workers is stopped after a few, and others go on', async () => {
  const cluster = await freshCluster();
  const { client } = cluster;
  await cluster.coordinator();
  const deadly = sweepOver([], { seed: 13, sweep: { 'contract.strike': seeds(50).map((i) => 75 + i) } });
  const [id, healthy] = [await client.submit(deadly), await client.submit(sweepOver([1, 2]))];
  // Each of the six jobs that are out may take a worker before any is suspected. At 8 a scenario it would be 400.
  expect(await deathsUntilEnd(cluster, id, { seed: 13 })).toBeLessThanOrEqual(16);
  expect(await client.status(id)).toMatchObject({
    state: 'failed',
    notice: expect.stringContaining('killed their workers'),
  });

  await Promise.all(cluster.processes.slice(1).map((worker) => worker.kill()));
  await cluster.worker('--lease', '1');
  await expectLocalBits(await client.wait(healthy), sweepOver([1, 2]));
  await client.rerun(id);
  await expectLocalBits(await client.wait(id), deadly);
});
