import { expect, test } from 'vitest';
import { expectLocalBits, freshCluster } from '../support/cluster-test.js';
import { metric, SHORT_LEASE, SPLIT_ALL, sweepOver } from '../support/cluster.js';
import { until } from '../support/processes.js';

const STUDY = sweepOver([1, 13, 3]);
/** One shard of the second scenario. */
const TARGET = { seed: 13, kind: 'ssap.primal' };

async function submitted(...flags) {
  const cluster = await freshCluster();
  const coordinator = await cluster.coordinator(...SPLIT_ALL, ...flags);
  return { cluster, coordinator, client: cluster.client, id: await cluster.client.submit(STUDY) };
}

const statuses = ({ scenarios }) => scenarios.map(({ status }) => status);

test('one shard outlives three workers that are killed in the middle of it', async () => {
  const { cluster, client, id } = await submitted();
  const victims = new Set();
  for (let death = 0; death < 3; death++) {
    const worker = await cluster.rigged({ fault: 'hold', ...TARGET });
    victims.add((await worker.logged('fault')).shard);
    await worker.kill();
  }
  expect(victims.size).toBe(1);
  const last = await cluster.worker(...SHORT_LEASE, '--http', '127.0.0.1:0');
  await expectLocalBits(await client.wait(id), STUDY);
  expect(await metric(last.http, 'shard_stalls_total')).toBeGreaterThanOrEqual(1);
  expect(await cluster.shardKeys()).toEqual([]);
});

test('a worker that thaws after its shard went elsewhere changes nothing, and works on', async () => {
  const { cluster, client, id } = await submitted();
  const frozen = await cluster.rigged({ fault: 'hold', ...TARGET });
  await frozen.logged('fault');
  frozen.child.kill('SIGSTOP');
  const other = await cluster.worker(...SHORT_LEASE);
  const result = await client.wait(id);
  await expectLocalBits(result, STUDY);
  expect(await other.kill('SIGTERM')).toBe(0);

  frozen.child.kill('SIGCONT');
  frozen.child.kill('SIGUSR2');
  await expectLocalBits(await client.wait(await client.submit(sweepOver([4]))), sweepOver([4]));
  expect(await client.results(id)).toEqual(result);
  expect(await cluster.shardKeys()).toEqual([]);
});

test('SIGTERM lets a running shard finish, and hands back one that passes the deadline at no cost', async () => {
  const { cluster, client, id } = await submitted('--attempts', '1');
  const late = await cluster.rigged({ fault: 'hold', ...TARGET, drainSeconds: 0.1, leaseSeconds: 600 });
  const { shard } = await late.logged('fault');
  expect(await late.kill('SIGTERM')).toBe(0);
  expect(late.logs('shard returned to the queue')).toMatchObject([{ shard, study: id }]);

  const patient = await cluster.rigged({ fault: 'hold', ...TARGET, leaseSeconds: 600 });
  await patient.logged('fault');
  patient.child.kill('SIGTERM');
  await until(async () => (await client.status(id)).workers === 0);
  expect((await fetch(`http://${patient.http}/readyz`)).status).toBe(503);
  expect(await patient.kill('SIGUSR2')).toBe(0);
  expect(patient.logs('shard done').at(-1).shard).toBe(shard);

  await cluster.worker();
  await expectLocalBits(await client.wait(id), STUDY);
});

test('passing errors are retried', async () => {
  const { cluster, client, id } = await submitted();
  const worker = await cluster.rigged({ fault: 'throw', ...TARGET, times: 3, leaseSeconds: 60 });
  await expectLocalBits(await client.wait(id), STUDY);
  expect(await metric(worker.http, 'shard_retries_total')).toBe(3);
});

test('a shard that fails for good fails only its scenario, and rerun computes only what is missing', async () => {
  const { cluster, client, id } = await submitted('--attempts', '3');
  const faulty = await cluster.rigged({ fault: 'throw', ...TARGET, leaseSeconds: 60 });
  expect(statuses(await client.wait(id))).toEqual(['done', 'failed', 'done']);
  const { shard, worker } = faulty.logs('shard failed')[0];

  const listed = await cluster.run('shards', id, '--failed');
  expect(listed.stdout.split('\n')[2].split(/ {2,}/)).toEqual([
    shard,
    '1',
    'ssap.primal',
    '13/primal/0+4096',
    'failed',
    worker,
    '3',
    'a <b>passing</b> fault',
  ]);
  const finished = (await client.shards(id)).filter(({ state }) => state === 'done').map((done) => done.id);
  expect(finished.length).toBeGreaterThan(0);

  const [again, afresh] = await Promise.all([finished[0], shard].map((one) => cluster.run('replay', one, '--json')));
  expect(JSON.parse(again.stdout).sameAsStored).toBe(true);
  expect(JSON.parse(afresh.stdout)).toMatchObject({
    sameAsStored: null,
    result: { ssap: { primal: { value: { count: 4096 } } } },
  });

  await faulty.kill('SIGTERM');
  const sound = await cluster.worker();
  const rerun = await cluster.run('rerun', id, '--wait', '--json');
  await expectLocalBits(JSON.parse(rerun.stdout), STUDY);
  const computed = sound.logs('shard started').map((entry) => entry.shard);
  expect(computed).toContain(shard);
  expect(computed.filter((one) => faulty.logs('shard done').some((entry) => entry.shard === one))).toEqual([]);
  expect(await client.shards(id)).toEqual([]);
  expect(await cluster.shardKeys()).toEqual([]);
});

test('a shard that hangs fails only its scenario', async () => {
  const { cluster, client, id } = await submitted();
  const worker = await cluster.rigged({
    fault: 'hold',
    ...TARGET,
    shardTimeoutSeconds: 2,
    threads: 2,
    leaseSeconds: 60,
  });
  await client.wait(id);
  expect((await client.shards(id, { failed: true })).filter(({ scenario }) => scenario === 1)).toMatchObject([
    { id: worker.logs('fault')[0].shard, attempts: 2, error: expect.stringContaining('time limit of 2 s') },
  ]);
  expect(statuses(await client.results(id))).toEqual(['done', 'failed', 'done']);
});

test('a shard that keeps killing its worker fails only its scenario, not the shards that ran beside it', async () => {
  const { cluster, client, id } = await submitted();
  const workers = [];
  await until(async () => {
    if (workers.at(-1)?.ended ?? true)
      workers.push(await cluster.rigged({ fault: 'die', ...TARGET, threads: 4, maxDeaths: 3 }));
    return (await client.status(id)).state !== 'running';
  });
  expect(statuses(await client.results(id))).toEqual(['done', 'failed', 'done']);
  const [failure] = await client.shards(id, { failed: true });
  expect(failure).toMatchObject({ kind: 'ssap.primal', error: expect.stringContaining('died or went silent 3 times') });
  expect(failure.worker).toContain(`-${workers.at(-2).child.pid}-`);
  // The leader dies with the shard, and must not start its count of deaths again.
  expect(workers).toHaveLength(4);
});
