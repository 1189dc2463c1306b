import { expect, onTestFinished, test } from 'vitest';
import { createLogger } from '../../dist/cluster/log.js';
import { greet } from '../../dist/cluster/redis-check.js';
import { connectRedis, explainRedis } from '../../dist/cluster/redis.js';
import { startRedis } from '../support/redis.js';

const log = createLogger('test', 'silent');

test('a command on a connection that has only just been cut is worth trying again', async () => {
  const server = await startRedis();
  const redis = connectRedis({ url: server.url }, 'hasty', log);
  onTestFinished(() => Promise.all([redis.disconnect(), server.stop()]));
  await greet(redis);
  const codeOf = (command) => command.catch((error) => explainRedis(error, { status: 'ready' }).code);
  expect(await codeOf(redis.call('no-such-command'))).toBe('internal');
  const underWay = codeOf(redis.blpop('nothing', 0));
  redis.stream.destroy();
  expect(await Promise.all([underWay, codeOf(redis.ping())])).toEqual(['unavailable', 'unavailable']);
});

test.each([
  '127.0.0.1:1',
  'http://:secret@127.0.0.1:1',
  'redis://:secret@127.0.0.1:1/db',
  'redis://:secret%@127.0.0.1:1',
  'redis://:secret@127.0.0.1:1,127.0.0.1:2',
  'redis+sentinel://:secret@127.0.0.1:1',
])('the address %s is refused without being repeated', (url) =>
  expect(() => connectRedis({ url }, 'hasty', log)).toThrow(/^--redis must be (?!.*secret)/),
);
