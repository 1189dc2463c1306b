// A process of many workers that do all that a worker does but compute: each kind of shard is run once, and its
// result is then given for every other of that kind. The argument is their number.
import { createLogger } from '../../cluster/log.js';
import { runShardHere } from '../../shared/pricing/run-shard.js';
import type { Shard } from '../../shared/shards/shard.js';
import { WorkerMetrics } from '../../worker/metrics.js';
import { startWorker } from '../../worker/worker.js';

const results = new Map<string, Uint8Array>();

async function execute(shard: Shard): Promise<Uint8Array> {
  const result = results.get(shard.kind) ?? runShardHere(shard);
  results.set(shard.kind, result);
  return result;
}

const [log, metrics] = [createLogger('worker', 'info'), new WorkerMetrics()];
const redis = { url: process.env.SNELLGRID_REDIS as string };
const settings = { redis, access: {}, log, leaseSeconds: 60, shardTimeoutSeconds: 600, drainSeconds: 0, maxDeaths: 8 };
for (let i = 0; i < Number(process.argv[2]); i++)
  await startWorker({ threads: 1, execute, close: async () => undefined }, settings, metrics);
log.info('started');
