import { createHash } from 'node:crypto';
import { Redis, type ChainableCommander, type RedisOptions } from 'ioredis';
import { messageOf, warner, type Logger } from './log.js';
import { readRedisUrl, type RedisSettings } from './redis-url.js';
import { ClusterError } from './status.js';

export type { Redis, RedisSettings };

/** A master that a failover has made a replica keeps its connections. Only a new one finds the new master. */
const isDemoted = ({ message }: Error): boolean => /\b(READONLY|MASTERDOWN)\b/.test(message);

/** What `reconnectOnError` answers to have the command sent again on the new connection. */
const RESEND = 2;

const TEMPERS = {
  /** Commands wait out an outage. The timeout finds a dead peer; BullMQ blocks for 10 s at most. */
  patient: {
    maxRetriesPerRequest: null,
    socketTimeout: 30_000,
    reconnectOnError: (error) => (isDemoted(error) || error.message.startsWith('LOADING')) && RESEND,
  },
  /** Commands fail at once, for answers that someone is waiting for. */
  hasty: { maxRetriesPerRequest: 0, enableOfflineQueue: false, socketTimeout: 5000, reconnectOnError: isDemoted },
} satisfies Record<string, RedisOptions>;

/** Connects, and connects again for as long as it takes. */
export function connectRedis(settings: RedisSettings, temper: keyof typeof TEMPERS, log: Logger): Redis {
  const retryStrategy = (attempt: number): number => Math.min(200 * attempt, 1000);
  const retries = { retryStrategy, sentinelRetryStrategy: retryStrategy };
  // The ready check is an INFO, which managed services often refuse.
  const options = {
    ...readRedisUrl(settings),
    ...TEMPERS[temper],
    ...retries,
    protocol: 2,
    enableReadyCheck: false,
  } as const;
  return new Redis(options).setMaxListeners(0).on('error', warner(log, 'Redis is out of reach'));
}

/**
 * Listens to channels on a connection of its own. A listener sends nothing, so it would never learn of a failover;
 * it connects again whenever `beside` has had to.
 */
export function subscribe(
  beside: Redis,
  channels: readonly string[],
  onMessage: (channel: string, message: string) => void,
  warn: (error: unknown) => void,
): Redis {
  const listener = beside.duplicate({ autoResubscribe: false }).on('error', warn).on('message', onMessage);
  beside.on('reconnecting', () => listener.status === 'ready' && listener.disconnect(true));
  return listener.on('ready', () => listener.subscribe(...channels).catch(warn));
}

export const isOutOfMemory = (error: unknown): boolean => /\bOOM\b/.test(messageOf(error));

/** A failed command as a user should hear of it. */
export function explainRedis(error: unknown, redis: Redis): ClusterError {
  if (error instanceof ClusterError) return error;
  const message = messageOf(error);
  if (isOutOfMemory(error)) {
    return new ClusterError('full', 'Redis is full; delete studies that are no longer needed, or raise its maxmemory');
  }
  const isPassing = /^(LOADING|BUSY|READONLY|MISCONF|MASTERDOWN)/.test(message);
  if (isPassing) return new ClusterError('unavailable', `Redis cannot take requests now: ${message}`);
  if (/\bNOPERM\b|can't (run|access)/.test(message)) {
    return new ClusterError('refused', `the coordinator's Redis user lacks a permission: ${message}`);
  }
  // A connection that has just been cut is still `ready` for a moment.
  const isCut = /enableOfflineQueue|maxRetriesPerRequest|Connection is closed|ECONNRESET|EPIPE/.test(message);
  if (redis.status === 'ready' && !isCut) return new ClusterError('internal', message);
  return new ClusterError('unavailable', 'the coordinator cannot reach Redis; try again once Redis is back');
}

/** The replies of a pipeline. Throws its first error. */
export async function replies<T extends unknown[]>(pipeline: ChainableCommander): Promise<T> {
  const all = (await pipeline.exec()) ?? [];
  for (const [error] of all) if (error) throw error;
  return all.map(([, reply]) => reply) as T;
}

/** Sends the commands of this turn in one write, as a pipeline would, but far more cheaply. */
export function sendTogether({ stream }: Redis): void {
  stream?.cork();
  process.nextTick(() => stream?.uncork());
}

export type Argument = string | number | Buffer;

/**
 * A Lua script, which Redis runs as one step. `now()` is Redis's clock in milliseconds, so machines need not agree
 * on the time. A full Redis refuses a script whose first write takes memory, and runs any other to its end.
 * Strings in the reply are text unless they are asked for as buffers.
 */
export function script<Reply>(
  lua: string,
  strings: '' | 'Buffer' = '',
): (redis: Redis, ...args: (Argument | Argument[])[]) => Promise<Reply> {
  const clock = `local function now() local t = redis.call('TIME') return t[1] * 1000 + math.floor(t[2] / 1000) end`;
  const name = `script${createHash('sha1').update(lua).digest('hex')}`;
  return (redis, ...args) => {
    if (!(name in redis)) redis.defineCommand(name, { numberOfKeys: 0, lua: `${clock}\n${lua}` });
    return (redis as unknown as Record<string, (args: Argument[]) => Promise<Reply>>)[name + strings](args.flat());
  };
}
