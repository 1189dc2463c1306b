// The commands that run until they are told to stop.
import { createSecureContext } from 'node:tls';
import { ENGINE } from '#generated/version.js';
import type { Access } from '../../cluster/access.js';
import { parseAddress } from '../../cluster/address.js';
import { createLogger, messageOf, type Logger } from '../../cluster/log.js';
import type { Server, ServerSettings } from '../../cluster/server.js';
import { ClusterError } from '../../cluster/status.js';
import { UsageError } from '../usage-error.js';
import { readNamedFile, readToken } from './secrets.js';

interface ServerFlags {
  readonly redis: string;
  readonly redisCa?: string;
  readonly listen?: string;
  readonly http?: string;
  readonly tokenFile?: string;
  readonly allowUnauthenticated?: boolean;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly lease: number;
  readonly logLevel: string;
}

function readTls({ tlsCert, tlsKey }: ServerFlags): Access['tls'] {
  if (!tlsCert && !tlsKey) return undefined;
  if (!tlsCert || !tlsKey) throw new UsageError('--tls-cert and --tls-key go together; give both');
  const tls = { cert: readNamedFile('--tls-cert', tlsCert), key: readNamedFile('--tls-key', tlsKey) };
  try {
    createSecureContext(tls);
    return tls;
  } catch (error) {
    throw new UsageError(`--tls-cert and --tls-key must be a matching pair of PEM files (${messageOf(error)})`);
  }
}

function settingsOf(role: string, flags: ServerFlags): ServerSettings {
  const { redis: url, redisCa, listen, http, allowUnauthenticated } = flags;
  return {
    redis: {
      url,
      password: process.env.SNELLGRID_REDIS_PASSWORD || undefined,
      sentinelPassword: process.env.SNELLGRID_SENTINEL_PASSWORD || undefined,
      ca: redisCa && readNamedFile('--redis-ca', redisCa),
    },
    access: { token: readToken(flags.tokenFile), tls: readTls(flags), allowUnauthenticated },
    listen: listen ? parseAddress(listen) : undefined,
    http: http ? parseAddress(http) : undefined,
    leaseSeconds: flags.lease,
    log: createLogger(role, flags.logLevel),
  };
}

/** Ends the process itself, since a client of a Redis that is down would keep it alive. The log is unbuffered. */
async function serve(log: Logger, start: () => Promise<Server>, facts: object = {}): Promise<never> {
  const fail = (error: unknown): never => {
    log.fatal({ error: messageOf(error) }, 'cannot go on');
    process.exit(error instanceof ClusterError && error.code === 'invalid' ? 2 : 1);
  };
  process.on('uncaughtException', fail);
  const told = new Promise((resolve) => ['SIGTERM', 'SIGINT'].forEach((signal) => process.on(signal, resolve)));
  const server = await start().catch(fail);
  server.fit.catch(fail);
  log.info({ engine: ENGINE, grpc: server.grpc, http: server.http, ...facts }, 'started');
  log.info({ signal: await told }, 'stopping');
  await server.stop();
  log.info('stopped');
  process.exit(0);
}

export async function coordinator(
  flags: ServerFlags & { attempts: number; backoff: number; retention: number; splitAfter: number; adoptAfter: number },
): Promise<void> {
  const settings = settingsOf('coordinator', flags);
  const {
    attempts,
    backoff: backoffSeconds,
    retention: retentionDays,
    splitAfter,
    adoptAfter: adoptAfterSeconds,
  } = flags;
  const schedule = { attempts, backoffSeconds, retentionDays, splitAfter, adoptAfterSeconds };
  const { startCoordinator } = await import('../../coordinator/coordinator.js');
  await serve(settings.log, () => startCoordinator({ ...settings, ...schedule }));
}

export async function worker(
  flags: ServerFlags & { threads?: number; shardTimeout: number; maxDeaths: number; drain: number },
): Promise<void> {
  const settings = settingsOf('worker', flags);
  const { threads = (await import('../../worker/cores.js')).defaultThreads(), maxDeaths } = flags;
  const pool = new (await import('../../worker/thread-pool.js')).ThreadPool(threads);
  const { startWorker } = await import('../../worker/worker.js');
  const limits = { shardTimeoutSeconds: flags.shardTimeout, drainSeconds: flags.drain, maxDeaths };
  await serve(settings.log, () => startWorker(pool, { ...settings, ...limits }), { threads });
}
