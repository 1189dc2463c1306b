// The fixtures are what release 0.1.0 really wrote: every key of its Redis, what its client read there, and its messages.
import { readFileSync } from 'node:fs';
import { credentials, loadPackageDefinition } from '@grpc/grpc-js';
import { fromJSON } from '@grpc/proto-loader';
import { expect, onTestFinished, test } from 'vitest';
import { KEYS } from '../../dist/cluster/keys.js';
import { ENGINE } from '../../dist/generated/version.js';
import { expectLocalBits, freshCluster } from '../support/cluster-test.js';
import { sweepOver } from '../support/cluster.js';
import { priceAll } from '../support/pricing.js';
import { until } from '../support/processes.js';

const fixture = (name) => JSON.parse(readFileSync(new URL(`fixtures/${name}-0.1.0.json`, import.meta.url), 'utf8'));
const { keys, studies } = fixture('redis');
const { running, failed, done } = studies;
const OLD = done.result.run;

/** A cluster on the release's Redis, whose coordinator has only just stopped. */
async function upgraded(...flags) {
  const cluster = await freshCluster();
  const redis = cluster.redis.client;
  for (const [key, dump] of Object.entries(keys)) await redis.restore(key, 0, Buffer.from(dump, 'base64'));
  await redis.hset(KEYS.study(running.id), 'drivenUntil', Date.now());
  const coordinator = await cluster.coordinator('--retention', '36500', ...flags);
  return { cluster, coordinator, redis, client: cluster.client };
}

/** What the release had finished is as it was, and the rest is this engine's. */
async function expectCarriedOn(result, { study, result: before }) {
  const fresh = await priceAll(study);
  const kept = before.scenarios.map((scenario, i) => (scenario.status === 'done' ? scenario : fresh[i]));
  expect(result.scenarios).toEqual(kept);
  const scenarios = before.scenarios.filter(({ status }) => status === 'done').length;
  expect(result.run).toMatchObject({
    engine: ENGINE,
    earlierEngines: [{ version: OLD.version, engine: OLD.engine, scenarios }],
  });
}

test("the release's studies open whole, and rerun carries them on under this engine", async () => {
  const { cluster, client, redis } = await upgraded();
  expect((await client.list()).map(({ state }) => state).sort()).toEqual(Object.keys(studies).sort());
  for (const { id, result, failedShards } of Object.values(studies)) {
    const read = await client.results(id);
    expect(JSON.stringify(read.scenarios)).toBe(JSON.stringify(result.scenarios));
    // The time and the shards of a running study were still changing.
    expect(read.run).toMatchObject(id === running.id ? { engine: OLD.engine } : result.run);
    expect(await client.shards(id, { failed: true })).toEqual(failedShards);
  }
  expect((await client.status(running.id)).notice).toContain(`needs a coordinator of engine ${OLD.engine}`);

  // Both engines have work waiting, and an autoscaler must see both.
  const waiting = await redis.zrange(`${KEYS.shardQueue(OLD.engine)}:prioritized`, 0, -1);
  const id = await client.submit(sweepOver([99]));
  const batch = await until(async () => (await redis.hkeys(KEYS.part(id, 'jobs')))[0]);
  await until(async () => (await redis.lrange(KEYS.backlog, 0, -1)).includes(batch));
  expect(waiting).not.toEqual([]);
  expect(await redis.lrange(KEYS.backlog, 0, -1)).toEqual(expect.arrayContaining(waiting));

  await cluster.worker();
  expect(await client.rerun(done.id)).toMatchObject({ state: 'done', engine: OLD.engine, earlierEngines: [] });
  for (const old of [running, failed]) {
    await client.rerun(old.id);
    await expectCarriedOn(await client.wait(old.id), old);
  }
  expect((await cluster.run('status', running.id)).stdout).toContain(`engine ${OLD.engine} priced 2 of its scenarios`);
  await client.wait(id);
  expect(await cluster.shardKeys()).toEqual([]);
});

test("a running study is carried on unasked once its engine has been gone for a while, and the release's calls work", async () => {
  const { cluster, client, coordinator } = await upgraded('--adopt-after', '1');
  await cluster.worker();
  await expectCarriedOn(await client.wait(running.id), running);
  expect(coordinator.logs('study carried on under this engine')).toMatchObject([{ study: running.id }]);

  const { CoordinatorService } = loadPackageDefinition(fromJSON(fixture('descriptor'))).snellgrid.v1;
  const old = new CoordinatorService(cluster.address, credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 });
  onTestFinished(() => old.close());
  const call = (name, request) =>
    new Promise((resolve, reject) => old[name](request, (error, answer) => (error ? reject(error) : resolve(answer))));
  const { id } = await call('SubmitStudy', { text: JSON.stringify(sweepOver([7, 8])) });
  expect((await old.WatchStudy({ id }).toArray()).at(-1).status).toMatchObject({
    state: 'done',
    scenarios: { done: 2 },
  });
  const result = await client.results(id);
  await expectLocalBits(result, sweepOver([7, 8]));
  expect((await call('GetResults', { id })).scenarios).toMatchObject(
    result.scenarios.map(({ price, lower }) => ({ price, lower })),
  );
  const { shards } = await call('ListShards', { id: failed.id, failedOnly: true });
  expect((await call('GetShard', { shardId: shards[0].id })).inputs).not.toEqual([]);
});
