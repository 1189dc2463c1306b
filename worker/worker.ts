import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { ENGINE } from '#generated/version.js';
import { checkBinding } from '../cluster/access.js';
import { serveHttp } from '../cluster/http-server.js';
import { warner } from '../cluster/log.js';
import { greet } from '../cluster/redis-check.js';
import { isWritable } from '../cluster/redis-memory.js';
import { connectRedis, type Redis } from '../cluster/redis.js';
import { signIn, signOut } from '../cluster/roster.js';
import type { Server, ServerSettings } from '../cluster/server.js';
import { endsWithin, Loop } from '../cluster/timing.js';
import { startConsumers, type Consumers } from './consumers.js';
import { WorkerMetrics } from './metrics.js';
import { Runner, type Threads } from './runner.js';
import { shardService } from './shard-service.js';

export interface WorkerSettings extends ServerSettings {
  readonly shardTimeoutSeconds: number;
  /** How long running shards may take to finish once the worker is told to stop. */
  readonly drainSeconds: number;
  readonly maxDeaths: number;
}

/** Milliseconds for each last word to Redis when stopping. */
const FAREWELL = 1500;

/** Milliseconds in which Redis must take a write for the worker to count as ready; probes often allow a second. */
const PROBE_TIME = 800;

/** The connection waits out an outage, so one probe at a time is left to wait on it. */
function readiness(redis: Redis): () => Promise<boolean> {
  let probe: Promise<boolean> | undefined;
  return async () => {
    if (redis.status !== 'ready') return false;
    const answer = (probe ??= isWritable(redis).finally(() => (probe = undefined)));
    return (await endsWithin(PROBE_TIME, answer)) && answer;
  };
}

/** Takes work from Redis and runs it on `pool`, which it closes when it stops. */
export async function startWorker(
  pool: Threads,
  settings: WorkerSettings,
  metrics = new WorkerMetrics(),
): Promise<Server> {
  const { access, listen, http, maxDeaths } = settings;
  for (const address of [listen, http]) checkBinding(address, access);
  const name = `${hostname().replace(/[^\w.-]/g, '')}-${process.pid}-${randomBytes(2).toString('hex')}`;
  const log = settings.log.child({ worker: name });
  const warn = warner(log, 'the worker could not sign in');
  const redis = connectRedis(settings.redis, 'patient', log);
  const greeting = await greet(redis);

  let isDraining = false;
  const canWrite = readiness(redis);
  const isReady = async (): Promise<boolean> => !isDraining && canWrite();
  const runner = new Runner(pool, settings.shardTimeoutSeconds, metrics);
  const pages = http && (await serveHttp(http, access, { metrics: metrics.registry, isReady }, log));
  const service =
    listen &&
    (await (await import('../cluster/grpc-server.js')).serveGrpc(listen, access, shardService(runner, isReady)));

  const lease = Math.ceil(1000 * settings.leaseSeconds);
  let consumers: Consumers | undefined;
  let heartbeat: Loop | undefined;
  const announce = (): Promise<unknown> =>
    Promise.all([
      signIn(redis, { name, engine: ENGINE, threads: pool.threads, busy: runner.busy }, lease),
      consumers?.counts.send(),
    ]);
  const fit = greeting.fit.then(async () => {
    if (isDraining) return;
    consumers = startConsumers({ name, maxDeaths, redis, runner, metrics, log }, lease);
    heartbeat = new Loop(Math.min(2000, lease / 3), announce, warn);
    await announce().catch(warn);
  });
  if (await isReady()) await fit;

  async function stop(): Promise<void> {
    isDraining = true;
    heartbeat?.stop();
    const left = signOut(redis, name).catch(warn);
    const drained = Promise.resolve(consumers?.drain());
    const isIdle = redis.status !== 'ready' && runner.busy === 0;
    if (!(await endsWithin(isIdle ? 0 : 1000 * settings.drainSeconds, drained))) consumers?.abandon();
    await endsWithin(FAREWELL, Promise.all([drained, left]));
    consumers?.close();
    await Promise.all([service?.close(), pages?.close()]);
    await endsWithin(FAREWELL, pool.close());
    redis.disconnect();
  }
  return { grpc: service?.address, http: pages?.address, fit, stop };
}
