import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { expectLocalBits, freshCluster } from '../support/cluster-test.js';
import { SHORT_LEASE, SPLIT_ALL, sweepOver } from '../support/cluster.js';
import { Background, freePort, until } from '../support/processes.js';
import { startRedis } from '../support/redis.js';
import { need } from '../support/tools.js';

const STUDY = sweepOver([1, 13, 3]);
const portOf = ({ url }) => Number(new URL(url).port);

async function withReplica() {
  const cluster = await freshCluster({ redis: { args: ['--repl-diskless-sync-delay', '0'] } });
  const replica = await startRedis({ args: ['--replicaof', '127.0.0.1', `${portOf(cluster.redis)}`] });
  onTestFinished(() => replica.stop());
  await until(async () => (await replica.client.info('replication')).includes('master_link_status:up'));
  return { cluster, replica };
}

/** Servers on `url`, and a study that stays part of its way until `resume`, by when the replica has it too. */
async function underWay(cluster, replica, url) {
  cluster.env.SNELLGRID_REDIS = url;
  const [coordinator, worker] = await Promise.all([
    cluster.coordinator(...SHORT_LEASE, ...SPLIT_ALL),
    cluster.rigged({ fault: 'hold', seed: 13, kind: 'ssap.tally' }),
  ]);
  const id = await cluster.client.submit(STUDY);
  await worker.logged('fault');
  await until(async () => (await replica.client.keys(`*${id}:source`)).length > 0);
  const readiness = () =>
    Promise.all([coordinator, worker].map(async ({ http }) => (await fetch(`http://${http}/readyz`)).status));
  async function expectRecovery() {
    worker.child.kill('SIGUSR2');
    await until(async () => (await readiness()).every((status) => status === 200));
    await expectLocalBits(await cluster.client.wait(id), STUDY);
    await expectLocalBits(await cluster.client.wait(await cluster.client.submit(sweepOver([4]))), sweepOver([4]));
  }
  return { readiness, expectRecovery };
}

test('a failover that leaves connections open shows in /readyz, and is followed to the new master', async () => {
  const { cluster, replica } = await withReplica();
  // As a managed service's name does, this leads new connections to the master and leaves old ones where they are.
  let master = cluster.redis;
  const name = createServer((client) => {
    const server = connect(portOf(master), '127.0.0.1');
    client.pipe(server).pipe(client);
    for (const socket of [client, server])
      socket.setNoDelay().on('error', () => [client, server].map((end) => end.destroy()));
  });
  await once(name.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void name.close());
  const { readiness, expectRecovery } = await underWay(cluster, replica, `redis://127.0.0.1:${name.address().port}`);

  await replica.client.replicaof('NO', 'ONE');
  await cluster.redis.client.replicaof('127.0.0.1', portOf(replica));
  expect(await readiness()).toEqual([503, 503]);
  master = replica;
  await expectRecovery();
});

test('under Sentinel, a study outlives the death of its master', async () => {
  const { cluster, replica } = await withReplica();
  const [port, nobody, config] = [await freePort(), await freePort(), join(cluster.folder, 'sentinel.conf')];
  const settings = [
    `monitor prices 127.0.0.1 ${portOf(cluster.redis)} 1`,
    'down-after-milliseconds prices 1000',
    'failover-timeout prices 3000',
  ];
  const own = [`port ${port}`, 'bind 127.0.0.1', `dir ${cluster.folder}`, 'requirepass watchword'];
  writeFileSync(config, [...own, ...settings.map((line) => `sentinel ${line}`)].join('\n'));
  const sentinel = new Background(need('redis-server'), [config, '--sentinel']);
  cluster.processes.push(sentinel);
  await sentinel.until(() => sentinel.stdout.includes('+slave'));

  const url = (master) => `redis+sentinel://127.0.0.1:${nobody},127.0.0.1:${port}/${master}`;
  const refusal = async (master) => (await cluster.run('worker', '--threads', '1', '--redis', url(master))).stderr;
  expect(await refusal('prices')).toContain('SNELLGRID_SENTINEL_PASSWORD');
  cluster.env.SNELLGRID_SENTINEL_PASSWORD = 'watchword';
  const [misnamed, { expectRecovery }] = await Promise.all([
    refusal('other'),
    underWay(cluster, replica, url('prices')),
  ]);
  expect(misnamed).toContain('which the sentinels do not know');

  await cluster.redis.kill();
  await sentinel.until(() => sentinel.stdout.includes('+switch-master'));
  await expectRecovery();
  expect(await replica.client.zcard('snellgrid:v1:studies:done')).toBe(2);
});
