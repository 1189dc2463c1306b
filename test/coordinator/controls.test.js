// What an operator can do to a study that is running.
import { promisify } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { Channel } from '../../dist/client/cluster/channel.js';
import { connect } from '../../dist/client/cluster/connect.js';
import { Coordinator } from '../../dist/client/cluster/coordinator.js';
import { KEYS } from '../../dist/cluster/keys.js';
import { defineService } from '../../dist/cluster/services.js';
import { ShardStore } from '../../dist/cluster/shard-store.js';
import { europeanShard } from '../../dist/shared/methods/european.js';
import { createShard, inputOf } from '../../dist/shared/shards/shard.js';
import { expectLocalBits, freshCluster } from '../support/cluster-test.js';
import { metric, SPLIT_ALL, sweepOver, TestCluster } from '../support/cluster.js';
import { until } from '../support/processes.js';

let cluster, client, worker;
beforeAll(async () => {
  cluster = await TestCluster.start();
  ({ client } = cluster);
  [, worker] = await Promise.all([cluster.coordinator('--lease', '1.5'), cluster.worker('--http', '127.0.0.1:0')]);
});
afterAll(() => cluster.stop());

const isIdle = async () => (await metric(worker.http, 'worker_busy_threads')) === 0;

test('a study shows its CPU and time left, gives way to a higher priority, and can be paused', async () => {
  const id = await client.submit(sweepOver({ from: 0, to: 19_999, step: 1 }), { priority: 1 });
  const status = await until(async () => (await client.status(id)).secondsLeft && client.status(id));
  expect(status.cpuSeconds).toBeGreaterThan(0);
  expect((await cluster.run('status', id)).stdout).toMatch(/\nCPU +\d+\.\d s\ntime left +about \d+ \w+\npriority +1\n/);

  // Left to itself, a small study would overtake the sweep.
  const small = await client.submit(sweepOver([-1]));
  const urgent = await cluster.run('submit', cluster.file(sweepOver([-2])), '--priority', '2', '--wait', '--json');
  await expectLocalBits(JSON.parse(urgent.stdout), sweepOver([-2]));
  expect((await client.status(small)).scenarios.done).toBe(0);
  await client.submit(sweepOver([-1]), { priority: 10 });
  await expectLocalBits(await client.wait(small), sweepOver([-1]));

  expect((await cluster.run('pause', id)).stdout).toContain(`snellgrid resume ${id}`);
  await until(async () => (await isIdle()) && (await metric(cluster.processes[0].http, 'queue_jobs')) === 0);
  const paused = await client.status(id);
  await client.wait(await client.submit(sweepOver([-3]), { priority: -10 }));
  expect(await client.status(id)).toEqual({ ...paused, state: 'paused', secondsLeft: null });
  expect((await client.results(id)).scenarios.at(-1).status).toBe('pending');

  expect(JSON.parse((await cluster.run('resume', id, '--json')).stdout).state).toBe('running');
  await until(async () => (await client.status(id)).scenarios.done > paused.scenarios.done);
  await client.cancel(id);
  await expect(client.resume(id)).rejects.toMatchObject({ code: 'refused', message: expect.stringContaining('rerun') });
  await expect(client.submit(sweepOver([1]), { priority: 11 })).rejects.toThrow(
    'priority must be a whole number from -10 to 10',
  );
});

test.each([
  ['cancel', 'a shard', SPLIT_ALL, 'shard stopped'],
  ['delete', 'a whole scenario', [], 'batch stopped'],
])('%s stops %s that would never end', async (action, _, flags, words) => {
  const own = await freshCluster();
  const [stuck] = await Promise.all([
    own.rigged({ fault: 'spin', seed: 13, leaseSeconds: 60 }),
    own.coordinator(...flags),
  ]);
  const id = await own.client.submit(sweepOver([13]));
  await stuck.logged('fault');
  await own.client[action](id);
  await stuck.logged(words);
  // Its only thread is free again.
  await expectLocalBits(await own.client.wait(await own.client.submit(sweepOver([1]))), sweepOver([1]));
});

test("a shard of any size comes in pages that fit gRPC's default limit", async () => {
  const redis = cluster.redis.client;
  const ballast = inputOf(Buffer.alloc(9 << 20, 'ballast'));
  const shard = createShard(europeanShard, { seed: 1, stage: 'test', first: 0, count: 1 }, { ballast });
  await redis.hset(KEYS.study('holder'), 'state', 'running');
  const store = new ShardStore(redis);
  await store.hold([{ shard, holder: { study: 'holder', name: '0' } }]);
  await store.supply([shard]);

  const [channel, coordinator] = [new Channel(cluster.address, {}), new Coordinator(cluster.address, {})];
  const page = await channel.call('GetShard', { shardId: shard.id, pageToken: '' });
  expect([page.piece.length < 4 << 20, page.nextPageToken]).toEqual([true, '1']);
  const { request, inputs } = await coordinator.shard(shard.id);
  expect([Buffer.compare(request, shard.request), Buffer.compare(inputs[0], ballast.bytes)]).toEqual([0, 0]);
  for (const connection of [channel, coordinator]) connection.close();
});

test("gRPC's own limit on a message is not taken for a full Redis", async () => {
  const server = new Server({ 'grpc.max_receive_message_length': 100 });
  server.addService(defineService('CoordinatorService'), { SubmitStudy: (_, respond) => respond(null, {}) });
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', ServerCredentials.createInsecure());
  const small = connect(`127.0.0.1:${port}`);
  onTestFinished(() => small.close().then(() => server.forceShutdown()));
  await expect(small.submit(sweepOver([1]))).rejects.toMatchObject({
    code: 'refused',
    message: expect.stringContaining('too large for gRPC'),
  });
});
