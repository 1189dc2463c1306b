import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { Redis, type ChainableCommander, type RedisOptions } from 'ioredis';
import { messageOf, warner, type Logger } from './log.js';
import { ClusterError } from './status.js';
import { endsWithin } from './timing.js';

export type { Redis };

export interface RedisSettings {
  /** `redis://` or `rediss://`, with any user, password and database. */
  readonly url: string;
  /** For a URL that holds none. */
  readonly password?: string;
  /** A certificate authority to trust for `rediss://`, as PEM text. */
  readonly ca?: string;
}

const TEMPERS = {
  /** Commands wait out an outage. The timeout finds a dead peer; BullMQ blocks for 10 s at most. */
  patient: { maxRetriesPerRequest: null, socketTimeout: 30_000 },
  /** Commands fail at once, for answers that someone is waiting for. */
  hasty: { maxRetriesPerRequest: 0, enableOfflineQueue: false, socketTimeout: 5000 },
} satisfies Record<string, RedisOptions>;

function readUrl({ url, password, ca }: RedisSettings): RedisOptions {
  try {
    const parsed = new URL(url);
    if (!/^rediss?:$/.test(parsed.protocol) || !parsed.hostname || !/^\/?\d*$/.test(parsed.pathname) || parsed.search)
      throw new Error();
    const host = parsed.hostname.replace(/^\[|\]$/g, '');
    return {
      host,
      port: Number(parsed.port || 6379),
      db: Number(parsed.pathname.slice(1)),
      username: decodeURIComponent(parsed.username) || undefined,
      password: decodeURIComponent(parsed.password) || password,
      tls: parsed.protocol === 'rediss:' ? { ca, servername: isIP(host) ? undefined : host } : undefined,
    };
  } catch {
    // The URL is not repeated, since it may hold a password.
    throw new ClusterError('invalid', '--redis must be redis://[USER:PASSWORD@]HOST[:PORT][/DB], or rediss:// for TLS');
  }
}

/** Connects, and connects again for as long as it takes. */
export function connectRedis(settings: RedisSettings, temper: keyof typeof TEMPERS, log: Logger): Redis {
  const options = readUrl(settings);
  if (settings.ca && !options.tls) throw new ClusterError('invalid', '--redis-ca needs a rediss:// address');
  const retryStrategy = (attempt: number): number => Math.min(100 * attempt, 1000);
  const redis = new Redis({ ...options, ...TEMPERS[temper], protocol: 2, retryStrategy });
  return redis.setMaxListeners(0).on('error', warner(log, 'Redis is out of reach'));
}

/** Waits a moment for a first answer. Refused credentials are thrown; a Redis that is down may yet come up. */
export async function greet(redis: Redis): Promise<void> {
  const answer = once(redis, 'ready').then(() => '', messageOf);
  if (redis.status === 'ready' || !(await endsWithin(3000, answer))) return;
  if (/^(WRONGPASS|NOAUTH)/.test(await answer)) {
    throw new ClusterError('invalid', 'Redis wants another password; give it in --redis or SNELLGRID_REDIS_PASSWORD');
  }
}

/** A failed command as a user should hear of it. */
export function explainRedis(error: unknown, redis: Redis): ClusterError {
  if (error instanceof ClusterError) return error;
  const message = messageOf(error);
  if (/\bOOM\b/.test(message)) {
    return new ClusterError('full', 'Redis is full; delete studies that are no longer needed, or raise its maxmemory');
  }
  const isPassing = /^(LOADING|BUSY|READONLY|MISCONF|MASTERDOWN)/.test(message);
  if (isPassing) return new ClusterError('unavailable', `Redis cannot take requests now: ${message}`);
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

/** In bytes; a limit of 0 is none. */
export async function readMemory(redis: Redis): Promise<{ used: number; limit: number; policy: string }> {
  const info = await redis.info('memory');
  const field = (name: string): string => new RegExp(`^${name}:(\\S*)`, 'm').exec(info)?.[1] ?? '';
  return { used: Number(field('used_memory')), limit: Number(field('maxmemory')), policy: field('maxmemory_policy') };
}
