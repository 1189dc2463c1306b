// Refuses at the start a Redis on which a cluster would hang, or would write to the wrong place.
import { CHANNELS, KEYS } from './keys.js';
import { messageOf } from './log.js';
import { script, type Redis } from './redis.js';
import { ClusterError } from './status.js';
import { endsWithin } from './timing.js';

/** Milliseconds that a server waits for Redis before it starts without. */
const FIRST_ANSWER = 3000;

const RULES = '~snellgrid:* &snellgrid:* +@all -@dangerous';

/** What snellgrid and BullMQ do to keys. */
const KEY_COMMANDS =
  `bzpopmin del exists expire get hdel hexists hget hgetall hincrby hincrbyfloat hkeys hlen hmget hmset
  hset hsetnx hvals incr llen lpush lrange lrem mget pexpire rpoplpush rpush sadd scard set sismember smembers srem type
  unlink xadd xtrim zadd zcard zpopmin zrange zrangebyscore zrem zrevrange zscore`.split(/\s+/);

// Takes a key, a channel and commands. Gives those that the user may not run on them.
const REFUSED = script<string[]>(`
  local key, channel, refused = ARGV[1], ARGV[2], {}
  local function check(command, ...)
    if not redis.acl_check_cmd(command, ...) then table.insert(refused, command) end
  end
  for i = 3, #ARGV do check(ARGV[i], key, key, key) end
  for _, command in ipairs({ 'time', 'multi', 'exec' }) do check(command) end
  check('evalsha', 'none', '0')
  check('publish', channel, '')
  check('subscribe', channel)
  return refused`);

function refuse(message: string): never {
  throw new ClusterError('invalid', message);
}

function lacks(what: string): never {
  refuse(`the Redis user may not use ${what}; give it the rules ${RULES}`);
}

async function checkServer(redis: Redis): Promise<void> {
  // HELLO tells what INFO would, to any user. A proxy that lacks it gets the benefit of the doubt.
  const reply = (await redis.call('HELLO').catch(() => [])) as unknown[];
  const field = (name: string): unknown => (reply.includes(name) ? reply[reply.indexOf(name) + 1] : undefined);
  if (field('mode') === 'cluster') {
    refuse('--redis names a Redis in cluster mode, which cannot be used; give a single Redis, or one under Sentinel');
  }
  if (field('mode') === 'sentinel') refuse('--redis names a sentinel; write it as redis+sentinel://HOST:PORT/MASTER');
  if (parseInt(String(field('version'))) < 7) refuse(`--redis names Redis ${field('version')}; give 7 or later`);
}

async function checkPermissions(redis: Redis): Promise<void> {
  const refused = await REFUSED(redis, KEYS.probe, CHANNELS.studies, KEY_COMMANDS).catch((error): string[] =>
    messageOf(error).startsWith('NOPERM') ? ['eval'] : [],
  );
  if (KEY_COMMANDS.every((command) => refused.includes(command))) lacks('the keys snellgrid:*');
  if (refused.join() === 'publish,subscribe') lacks('the channels snellgrid:* (PUBLISH and SUBSCRIBE)');
  if (refused.length > 0) lacks(refused.join(', ').toUpperCase());
}

/** ioredis only reports these, and goes on trying; after a refused SELECT it goes on in database 0. */
function checkHandshake(redis: Redis, error: unknown): void {
  const [message, { db, name }] = [messageOf(error), redis.options];
  if (/(WRONGPASS|NOAUTH)/.test(message)) {
    refuse(
      /sentinel/i.test(message)
        ? 'the sentinels want another password; give it in SNELLGRID_SENTINEL_PASSWORD'
        : 'Redis wants another password; give it in --redis or SNELLGRID_REDIS_PASSWORD',
    );
  }
  if (/DB index is out of range/.test(message)) {
    refuse(`--redis names database ${db}, which this Redis does not have; most have 0 to 15`);
  }
  if (/^NOPERM.*'select'/.test(message)) lacks('SELECT');
  if (/No such master/.test(message)) refuse(`--redis names the master "${name}", which the sentinels do not know`);
}

async function check(redis: Redis): Promise<void> {
  await new Promise<void>((resolve, reject) => {
    const onError = (error: unknown): void => {
      try {
        checkHandshake(redis, error);
      } catch (refusal) {
        redis.disconnect();
        reject(refusal);
      }
    };
    if (redis.status === 'ready') return resolve();
    redis.on('error', onError).once('ready', () => (redis.off('error', onError), resolve()));
  });
  await redis.ping().catch((error) => checkHandshake(redis, error));
  await checkServer(redis);
  await checkPermissions(redis);
}

/**
 * Waits a moment for Redis, and throws if it is unfit. One that is down may yet come up; `fit` then resolves once it
 * has passed, or rejects. Nothing should be written before.
 */
export async function greet(redis: Redis): Promise<{ readonly fit: Promise<void> }> {
  const fit = check(redis);
  if (await endsWithin(FIRST_ANSWER, fit)) await fit;
  return { fit };
}
