// A real worker process in which some shards go wrong. Its argument is JSON: `fault` strikes the shards of `seed`
// (or all), whose kind ends with `kind` (or any), at most `times` times. The rest are the worker's settings.
import { once } from 'node:events';
import protobuf from 'protobufjs';
import { createLogger } from '../../dist/cluster/log.js';
import { europeanShard } from '../../dist/shared/methods/european.js';
import { proto } from '../../dist/shared/shards/messages.js';
import { createShard, hashOf, inputOf } from '../../dist/shared/shards/shard.js';
import { encodeProblem } from '../../dist/shared/shards/wire.js';
import { validateStudy } from '../../dist/shared/study/study.js';
import { ThreadPool } from '../../dist/worker/thread-pool.js';
import { startWorker } from '../../dist/worker/worker.js';
import { sweepOver } from './cluster.js';

const { fault, seed, kind = '', times = Infinity, threads = 1, ...settings } = JSON.parse(process.argv[2]);
const log = createLogger('worker', 'debug');
const pool = new ThreadPool(1);

let release;
const released = new Promise((resolve) => (release = resolve));
process.on('SIGUSR2', release);

const FAULTS = {
  /** Stays in the middle of the shard until SIGUSR2, or until it is stopped. */
  hold: (signal) => Promise.race([released, once(signal, 'abort')]).then(() => signal.throwIfAborted()),
  throw: () => Promise.reject(new Error('a <b>passing</b> fault')),
  /** Keeps the real thread computing for hours. */
  spin: (signal) => pool.execute(endlessShard(), signal),
  /** Adds 8 MiB to the result, in a field that no reader knows. */
  bloat: () =>
    protobuf.Writer.create()
      .uint32((1000 << 3) | 2)
      .bytes(Buffer.alloc(32 << 20))
      .finish(),
  die: () => process.kill(process.pid, 'SIGKILL'),
};

function endlessShard() {
  const problem = inputOf(encodeProblem(validateStudy(sweepOver([1])).scenario(0).problem));
  return createShard(europeanShard, { seed: 1, stage: 'test', first: 0, count: 1e12 }, { problem });
}

/** A whole scenario's seed is among its parameters, or else in its study. */
function hasSeed({ request, inputs }) {
  const { scenario, ...rest } = proto.ShardRequest.decode(request);
  if (!scenario) return JSON.stringify(rest).includes(`"seed":${seed},`);
  return { ...JSON.parse(inputs[0].bytes), ...JSON.parse(scenario.whole.parameters) }.seed === seed;
}

let struck = 0;
async function execute(shard, signal) {
  const isTarget = shard.kind.endsWith(kind) && (seed === undefined || hasSeed(shard));
  if (isTarget && struck++ < times) {
    log.info({ shard: hashOf(shard.request) }, 'fault');
    const more = await FAULTS[fault](signal);
    if (fault === 'bloat') return Buffer.concat([await pool.execute(shard, signal), more]);
  }
  return pool.execute(shard, signal);
}

const defaults = { leaseSeconds: 1, shardTimeoutSeconds: 600, drainSeconds: 600, maxDeaths: 8, access: {}, log };
const worker = await startWorker(
  { threads, execute, close: () => pool.close() },
  {
    ...defaults,
    redis: { url: process.env.SNELLGRID_REDIS, sentinelPassword: process.env.SNELLGRID_SENTINEL_PASSWORD },
    http: { host: '127.0.0.1', port: 0 },
    ...settings,
  },
);
process.on('SIGTERM', () => {
  log.info('stopping');
  worker.stop().then(() => process.exit(0));
});
log.info({ http: worker.http }, 'started');
