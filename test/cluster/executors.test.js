// What a method may count on, whichever executor runs its shards.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Counts } from '../../dist/cluster/counts.js';
import { CHANNELS, KEYS } from '../../dist/cluster/keys.js';
import { createLogger } from '../../dist/cluster/log.js';
import { connectRedis, subscribe } from '../../dist/cluster/redis.js';
import { ShardStore } from '../../dist/cluster/shard-store.js';
import { PricingError } from '../../dist/shared/errors.js';
import { europeanShard } from '../../dist/shared/methods/european.js';
import { proto } from '../../dist/shared/shards/messages.js';
import { createShard, hashOf, inputOf } from '../../dist/shared/shards/shard.js';
import { encodeProblem } from '../../dist/shared/shards/wire.js';
import { validateStudy } from '../../dist/shared/study/study.js';
import { Dispatcher } from '../../dist/worker/lead/dispatcher.js';
import { Room } from '../../dist/worker/lead/room.js';
import { SplitExecutor } from '../../dist/worker/lead/split-executor.js';
import { ThreadPool } from '../../dist/worker/thread-pool.js';
import { sweepOver, TestCluster } from '../support/cluster.js';
import { inlineExecutor } from '../support/pricing.js';

const EXECUTORS = {
  threads() {
    const pool = new ThreadPool(2);
    return { executor: pool, close: () => pool.close() };
  },
  async cluster() {
    const cluster = await TestCluster.start();
    await cluster.worker('--threads', '2');
    const redis = connectRedis({ url: cluster.redis.url }, 'patient', createLogger('test', 'silent'));
    const [shards, room, counts] = [new ShardStore(redis), new Room(redis), new Counts(redis)];
    const parts = { name: 'leader', redis, shards, room, counts, warn: () => undefined };
    const dispatcher = new Dispatcher(parts);
    const listening = subscribe(redis, [CHANNELS.shardsOf('leader')], (_, id) => dispatcher.look(id), parts.warn);
    await Promise.all([redis.hset(KEYS.study('s'), 'state', 'running'), room.refresh()]);
    const ticket = { study: 's', scenario: [0, 0, 0], attempts: 2, backoffSeconds: 0.01 };
    const briefing = { leads: 1, threads: 2, priority: 0, threadSeconds: 0 };
    async function close() {
      dispatcher.close();
      for (const connection of [redis, listening]) connection.disconnect();
      await cluster.stop();
    }
    return { executor: new SplitExecutor(ticket, briefing, { ...parts, dispatcher }, false), close };
  },
};

const problem = inputOf(encodeProblem(validateStudy(sweepOver([1])).scenario(0).problem));
const shardAt = (seed, count = 512, inputs = {}) =>
  createShard(europeanShard, { seed, stage: 'test', first: 0, count }, { problem, ...inputs });
const hex = (bytes) => Buffer.from(bytes).toString('hex');

describe.each(Object.entries(EXECUTORS))('on %s', (_, open) => {
  let opened;
  beforeAll(async () => void (opened = await open()));
  afterAll(() => opened.close());

  const execute = (shard, signal = new AbortController().signal) => opened.executor.execute(shard, signal);
  async function expectRight(shards) {
    const results = await Promise.all(shards.map((shard) => execute(shard)));
    expect(results.map(hex)).toEqual((await Promise.all(shards.map(inlineExecutor().execute))).map(hex));
  }

  test('each of hundreds of shards gets its own result', () =>
    expectRight(Array.from({ length: 200 }, (_, seed) => shardAt(seed))));

  test('a shard can be asked for twice at once, and again later', async () => {
    await expectRight([shardAt(-1), shardAt(-1)]);
    await expectRight([shardAt(-1)]);
  });

  test('an input may be large', () => expectRight([shardAt(-2, 512, { ballast: inputOf(Buffer.alloc(12 << 20, 7)) })]));

  test('a refusal is a PricingError with its own words, every time', async () => {
    const request = proto.ShardRequest.encode({
      ...proto.ShardRequest.decode(shardAt(-3).request),
      engine: 'other',
    }).finish();
    const shard = { ...shardAt(-3), id: hashOf(request), request };
    for (let round = 0; round < 2; round++) {
      const error = await execute(shard).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(PricingError);
      expect(error.message).toMatch(/^the shard is for engine other/);
    }
  });

  test('any other error rejects too, and harms no other shard', async () => {
    const broken = execute(shardAt(-4, 512, { problem: inputOf(Uint8Array.of(255, 255, 255)) })).catch(
      (error) => error,
    );
    await expectRight([shardAt(-4)]);
    expect(await broken).toBeInstanceOf(Error);
    expect(await broken).not.toBeInstanceOf(PricingError);
  });

  test('aborting rejects that request alone', async () => {
    await expect(execute(shardAt(-5), AbortSignal.abort())).rejects.toThrow();
    const stop = new AbortController();
    const shard = shardAt(-6, 1 << 18);
    const [aborted, kept] = [execute(shard, stop.signal).catch(() => 'aborted'), expectRight([shard])];
    stop.abort();
    expect(await aborted).toBe('aborted');
    await kept;
  });
});
