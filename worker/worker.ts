import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { Worker } from 'bullmq';
import { ENGINE } from '#generated/version.js';
import { checkBinding } from '../cluster/access.js';
import { serveHttp } from '../cluster/http-server.js';
import { CHANNELS, PREFIX } from '../cluster/keys.js';
import { warner } from '../cluster/log.js';
import { QUEUE_NAME, type Ticket } from '../cluster/queue.js';
import { connectRedis, greet, type Redis } from '../cluster/redis.js';
import { signIn, signOut } from '../cluster/roster.js';
import type { Server, ServerSettings } from '../cluster/server.js';
import { ShardStore } from '../cluster/shard-store.js';
import { endsWithin, Loop } from '../cluster/timing.js';
import { WorkerMetrics } from './metrics.js';
import { Processor } from './processor.js';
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

/** A dead worker's shard is back in the queue after one lease and at most two checks: 5/3 of a lease. */
function consume(redis: Redis, name: string, threads: number, lease: number, processor: Processor): Worker<Ticket> {
  return new Worker<Ticket>(QUEUE_NAME, (job) => processor.process(job), {
    connection: redis,
    prefix: PREFIX,
    name,
    concurrency: threads,
    lockDuration: lease,
    stalledInterval: Math.ceil(lease / 3),
    // BullMQ would blame every shard of a worker that died; the processor counts deaths itself.
    maxStalledCount: 1e9,
    runRetryDelay: 500,
    skipVersionCheck: true,
  });
}

/** Takes shards from Redis and runs them on `pool`, which it closes when it stops. */
export async function startWorker(
  pool: Threads,
  settings: WorkerSettings,
  metrics = new WorkerMetrics(),
): Promise<Server> {
  const { access, listen, http, maxDeaths } = settings;
  for (const address of [listen, http]) checkBinding(address, access);
  const name = `${hostname().replace(/[^\w.-]/g, '')}-${process.pid}-${randomBytes(2).toString('hex')}`;
  const log = settings.log.child({ worker: name });
  const warn = warner(log, 'the queue reported a fault');
  const redis = connectRedis(settings.redis, 'patient', log);
  await greet(redis);

  let isDraining = false;
  const isReady = async (): Promise<boolean> => !isDraining && redis.status === 'ready';
  const runner = new Runner(pool, settings.shardTimeoutSeconds, metrics);
  const pages = http && (await serveHttp(http, access, { metrics: metrics.registry, isReady }, log));
  const service =
    listen &&
    (await (await import('../cluster/grpc-server.js')).serveGrpc(listen, access, shardService(runner, isReady)));

  const lease = Math.ceil(1000 * settings.leaseSeconds);
  const processor = new Processor({ name, maxDeaths, store: new ShardStore(redis), runner, metrics, log });
  const consumer = consume(redis, name, pool.threads, lease, processor)
    .on('error', warn)
    .on('failed', (job) => job?.finishedOn && redis.publish(CHANNELS.shards, job.id as string).catch(warn))
    .on('stalled', (shard) => {
      metrics.stalls.inc();
      log.warn({ shard }, 'shard taken back from a silent worker');
    });
  const announce = (): Promise<void> =>
    signIn(redis, { name, engine: ENGINE, threads: pool.threads, busy: runner.busy }, lease);
  const heartbeat = new Loop(Math.min(2000, lease / 3), announce, warn);
  if (await isReady()) await announce().catch(warn);

  async function stop(): Promise<void> {
    isDraining = true;
    heartbeat.stop();
    const left = signOut(redis, name).catch(warn);
    const drained = consumer.close();
    const isIdle = redis.status !== 'ready' && runner.busy === 0;
    if (!(await endsWithin(isIdle ? 0 : 1000 * settings.drainSeconds, drained))) processor.abandon();
    await endsWithin(FAREWELL, Promise.all([drained, left]));
    await Promise.all([service?.close(), pages?.close()]);
    await endsWithin(FAREWELL, pool.close());
    redis.disconnect();
  }
  return { grpc: service?.address, http: pages?.address, stop };
}
