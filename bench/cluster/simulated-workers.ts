// A process of workers that do all that a worker does but compute: a thread sleeps for as long as a recorded shard
// took, and gives its result. The arguments are the recording's file, the workers, and each one's threads.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { createLogger } from '../../cluster/log.js';
import { proto } from '../../shared/shards/messages.js';
import { hashOf, WHOLE_SCENARIO } from '../../shared/shards/shard.js';
import { WorkerMetrics } from '../../worker/metrics.js';
import type { Work } from '../../worker/thread-pool.js';
import { startWorker } from '../../worker/worker.js';
import type { Take } from './recording.js';

const [file, workers, threads] = process.argv.slice(2);
const shards: ReadonlyMap<string, Take> = deserialize(readFileSync(file));

/** At worst a large scenario uses all the time that it is given whole, and has nothing to show for it. */
const HANDED_BACK = proto.ShardResult.encode({ scenario: { whole: {} } }).finish();

async function execute({ kind, request, splitAfter = 0 }: Work): Promise<Uint8Array> {
  const take = kind === WHOLE_SCENARIO ? { seconds: splitAfter, result: HANDED_BACK } : shards.get(hashOf(request));
  if (!take) throw new Error(`this ${kind} shard was not recorded`);
  return sleep(1000 * take.seconds, take.result);
}

const [log, metrics] = [createLogger('worker', 'info'), new WorkerMetrics()];
const redis = { url: process.env.SNELLGRID_REDIS as string };
const settings = { redis, access: {}, log, leaseSeconds: 60, shardTimeoutSeconds: 600, drainSeconds: 0, maxDeaths: 8 };
for (let i = 0; i < Number(workers); i++)
  await startWorker({ threads: Number(threads), execute, close: async () => undefined }, settings, metrics);
log.info('started');
