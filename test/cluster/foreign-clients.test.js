// `buf curl` knows nothing of snellgrid but what reflection tells it.
import { readFileSync } from 'node:fs';
import protobuf from 'protobufjs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { sweepOver, TestCluster } from '../support/cluster.js';
import { inlineExecutor, priceAll } from '../support/pricing.js';
import { ROOT, runCommand } from '../support/processes.js';

let cluster, worker;
beforeAll(async () => {
  cluster = await TestCluster.start();
  [, worker] = await Promise.all([cluster.coordinator(), cluster.worker('--listen', '127.0.0.1:0')]);
});
afterAll(() => cluster.stop());

const messages = protobuf.Root.fromJSON(JSON.parse(readFileSync(`${ROOT}dist/generated/descriptor.json`, 'utf8')));
const asJson = (type, bytes) => messages.lookupType(type).decode(bytes).toJSON();

const PATH = `${ROOT}node_modules/.bin:${process.env.PATH}`;

test("the manual's commands submit a study, follow it and fetch its results", async () => {
  const [, commands] = /```sh\n(call\(\) .*?)```/s.exec(readFileSync(`${ROOT}docs/api.md`, 'utf8'));
  const { code, stdout, stderr } = await runCommand('sh', ['-ec', commands], {
    env: { PATH, SNELLGRID_COORDINATOR: cluster.address },
  });
  expect([code, stderr]).toEqual([0, '']);
  const [last, page] = stdout
    .split(/^(?=\{$)/m)
    .slice(-2)
    .map((text) => JSON.parse(text));
  expect(last.status).toMatchObject({ state: 'done', scenarios: { done: 2, total: 2 } });
  const local = await priceAll({
    model: { type: 'black-scholes', spot: 36, volatility: 0.2, rate: 0.06 },
    contract: { type: 'put', strike: 40, maturity: 1, exercise: 'bermudan', dates: 10 },
    sweep: { 'model.volatility': [0.2, 0.4] },
  });
  expect(page.scenarios.map(({ price, interval }) => [price, interval])).toEqual(
    local.map(({ price, interval }) => [price, interval]),
  );
});

test("a worker's shard service gives the result of a local run, and refuses what it cannot run", async () => {
  const executor = inlineExecutor();
  await priceAll(sweepOver([1]), executor);
  const shard = executor.shards.find(({ kind }) => kind === 'ssap.primal');
  const request = {
    shard: asJson('ShardRequest', shard.request),
    inputs: shard.inputs.map(({ bytes }) => Buffer.from(bytes).toString('base64')),
  };
  const url = `http://${worker.grpc}/snellgrid.v1.ShardService/RunShard`;
  const call = (data) =>
    runCommand('buf', ['curl', '--protocol', 'grpc', '--http2-prior-knowledge', '-d', JSON.stringify(data), url], {
      env: { PATH },
    });

  const expected = asJson('ShardResult', await executor.execute(shard));
  expect(JSON.parse((await call(request)).stdout).result).toEqual(expected);
  expect((await call({ ...request, inputs: [] })).stderr).toContain('invalid_argument');
  expect((await call({ ...request, shard: { ...request.shard, engine: 'other' } })).stderr).toContain(
    'failed_precondition',
  );
});
