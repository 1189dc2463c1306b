import { expect, test } from 'vitest';
import { KEYS } from '../../dist/cluster/keys.js';
import { expectLocalBits, freshCluster } from '../support/cluster-test.js';
import { metric, SHORT_LEASE, SPLIT_ALL, sweepOver } from '../support/cluster.js';
import { freePort, MAIN, until } from '../support/processes.js';

const STUDY = sweepOver([1, 2, 3, 13, 5, 6, 7, 8]);

/** A study that has come part of its way, and stays there until `resume`. */
async function underWay(submit = (cluster) => cluster.client.submit(STUDY), leaseSeconds = 3) {
  const cluster = await freshCluster();
  const [coordinator, worker] = await Promise.all([
    cluster.coordinator(...SHORT_LEASE, ...SPLIT_ALL),
    cluster.rigged({ fault: 'hold', seed: 13, kind: 'ssap.tally', leaseSeconds }),
  ]);
  const id = await submit(cluster);
  await worker.logged('fault');
  return { cluster, client: cluster.client, coordinator, worker, id, resume: () => worker.child.kill('SIGUSR2') };
}

test('submit --wait outlives a coordinator that is killed, and no shard is computed twice', async () => {
  let waiting;
  const { cluster, coordinator, worker, resume } = await underWay(async (cluster) => {
    waiting = cluster.spawn([MAIN, 'submit', cluster.file(STUDY), '--wait', '--json']);
    await waiting.until(() => waiting.lines.some((line) => line.startsWith('study ')));
  }, 60);
  await coordinator.kill();
  resume();
  await cluster.coordinator(...SHORT_LEASE, ...SPLIT_ALL);
  expect(await waiting.exit).toBe(0);
  const result = JSON.parse(waiting.stdout);
  await expectLocalBits(result, STUDY);
  await until(() => worker.logs('shard done').length >= result.run.shards);
  expect(worker.logs('shard done')).toHaveLength(result.run.shards);
  expect(await cluster.shardKeys()).toEqual([]);
});

test('a rolling update: two coordinators at once, and then the old one stops', async () => {
  const cluster = await freshCluster();
  const old = await cluster.coordinator('--lease', '600', ...SPLIT_ALL);
  const id = await cluster.client.submit(STUDY);
  const [worker, next] = await Promise.all([
    cluster.rigged({ fault: 'hold', seed: 13, kind: 'ssap.tally' }),
    cluster.coordinator(...SPLIT_ALL, '--listen', `127.0.0.1:${await freePort()}`),
  ]);
  await worker.logged('fault');
  expect(next.logs('study taken up')).toEqual([]);
  expect(await old.kill('SIGTERM')).toBe(0);
  await next.logged('study taken up');
  worker.child.kill('SIGUSR2');
  await expectLocalBits(
    JSON.parse((await cluster.run('results', id, '--wait', '--json', '--coordinator', next.grpc)).stdout),
    STUDY,
  );
});

test('a coordinator that thaws after its study was taken over lets it go', async () => {
  const { cluster, client, coordinator, id, resume } = await underWay();
  coordinator.child.kill('SIGSTOP');
  const other = await cluster.coordinator(...SPLIT_ALL, '--listen', '127.0.0.1:0');
  await other.logged('study taken up');
  coordinator.child.kill('SIGCONT');
  resume();
  await expectLocalBits(await client.wait(id), STUDY);
  await coordinator.logged('study let go');
  expect(await cluster.shardKeys()).toEqual([]);
});

test('Redis is killed and restarted; meanwhile submit fails clearly and a wait goes on', async () => {
  const { cluster, client, coordinator, id, resume } = await underWay();
  const notices = [];
  const waiting = client.wait(id, { onProgress: ({ notice }) => notices.push(notice) });
  await until(() => notices.length > 0);
  await cluster.redis.kill();
  resume();
  const refused = await cluster.run('submit', cluster.file(sweepOver([99])));
  expect(refused).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('cannot reach Redis') });
  const probes = await Promise.all(['healthz', 'readyz'].map((page) => fetch(`http://${coordinator.http}/${page}`)));
  expect(probes.map(({ status }) => status)).toEqual([200, 503]);
  expect(await metric(coordinator.http, 'redis_up')).toBe(0);
  await until(() => notices.some((notice) => notice.includes('cannot reach Redis')));

  await cluster.redis.start();
  await expectLocalBits(await waiting, STUDY);
  expect((await client.list()).map((study) => study.id)).toEqual([id]);
});

test('connections are cut, and no message gets through afterwards', async () => {
  const { cluster, client, id, resume } = await underWay();
  const redis = cluster.redis.client;
  await client.status(id);
  // Workers still publish, but no one hears it.
  await redis.acl('SETUSER', 'default', '-subscribe');
  for (const type of ['pubsub', 'normal']) expect(await redis.client('KILL', 'TYPE', type)).toBeGreaterThan(0);
  resume();
  await expectLocalBits(await client.wait(id), STUDY);
  expect(await redis.pubsub('CHANNELS')).toEqual([]);
});

test.each([
  ['missing', (redis, key) => redis.del(key)],
  ['damaged', (redis, key) => redis.setrange(key, 33, 'damage')],
])('stored requests, inputs and results that are %s are made again', async (_, harm) => {
  const { cluster, client, coordinator, worker, id } = await underWay();
  const redis = cluster.redis.client;
  const harmAll = async (pattern) => {
    const keys = (await redis.keys(pattern)).filter((key) => !key.endsWith(':holders'));
    expect(keys.length).toBeGreaterThan(0);
    for (const key of keys) await harm(redis, key);
  };
  await Promise.all([coordinator.kill(), worker.kill()]);
  await harmAll(KEYS.result('*'));
  await harmAll(KEYS.input('*'));
  await Promise.all([cluster.coordinator(), cluster.worker(...SHORT_LEASE)]);
  await expectLocalBits(await client.wait(id), STUDY);
});

test("a finished scenario's result that is missing or damaged is computed again", async () => {
  const { cluster, client, id, resume } = await underWay();
  resume();
  await client.wait(id);
  const [redis, key] = [cluster.redis.client, KEYS.part(id, 'results')];
  await redis.hdel(key, 1);
  await redis.hset(key, 2, await redis.hgetBuffer(key, 3), 4, 'damage');
  await expectLocalBits(await client.wait(id), STUDY);
});

test('a full Redis refuses a new study clearly, allows deleting, and loses nothing', async () => {
  const { cluster, client, id, resume } = await underWay();
  const spare = await client.submit(sweepOver([50]));
  await cluster.redis.client.config('SET', 'maxmemory', '1');
  resume();
  const refused = await cluster.run('submit', cluster.file(sweepOver([99])));
  expect(refused).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('Redis is full') });
  expect((await client.status(id)).notice).toContain('Redis is full');
  await client.delete(spare);
  expect((await client.list()).map((study) => study.id)).toEqual([id]);
  await cluster.redis.client.config('SET', 'maxmemory', '0');
  await expectLocalBits(await client.wait(id), STUDY);
});
