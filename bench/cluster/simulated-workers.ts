// A process of workers that do all that a worker does but compute: a thread sleeps for as long as a recorded shard
// took, and gives its result. The arguments are the recording's file, the workers, and each one's threads.
// At SIGTERM it prints the recorded seconds that it has played back.
import { readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { createLogger } from '../../cluster/log.js';
import { proto } from '../../shared/shards/messages.js';
import { hashOf, WHOLE_SCENARIO } from '../../shared/shards/shard.js';
import { WorkerMetrics } from '../../worker/metrics.js';
import type { Work } from '../../worker/thread-pool.js';
import { startWorker } from '../../worker/worker.js';
import type { Recording, Take } from './recording.js';

const [file, workers, threads] = process.argv.slice(2);
const { wholes, shards }: Recording = deserialize(readFileSync(file));
const HANDED_BACK = proto.ShardResult.encode({ scenario: { whole: {} } }).finish();
let [played, turn] = [0, 0];

function takeFor({ kind, request, splitAfter = 0 }: Work): Take {
  if (kind === WHOLE_SCENARIO && wholes.length > 0) return wholes[turn++ % wholes.length];
  // At worst a large scenario uses all the time that it is given whole, and has nothing to show for it.
  if (kind === WHOLE_SCENARIO) return { seconds: splitAfter, result: HANDED_BACK };
  const take = shards.get(hashOf(request));
  if (!take) throw new Error(`this ${kind} shard was not recorded`);
  return take;
}

function execute(work: Work): Promise<Uint8Array> {
  const { seconds, result } = takeFor(work);
  played += seconds;
  return new Promise((resolve) => setTimeout(resolve, 1000 * seconds, result));
}

const [log, metrics] = [createLogger('worker', 'info'), new WorkerMetrics()];
const redis = { url: process.env.SNELLGRID_REDIS as string };
const settings = { redis, access: {}, log, leaseSeconds: 60, shardTimeoutSeconds: 600, drainSeconds: 0, maxDeaths: 8 };
for (let i = 0; i < Number(workers); i++)
  await startWorker({ threads: Number(threads), execute, close: async () => undefined }, settings, metrics);
process.on('SIGTERM', () => process.stdout.write(`${played}`, () => process.exit(0)));
log.info('started');
