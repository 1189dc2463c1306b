// A process of workers that take batches and store results as real ones do, so that Redis and the coordinator see the
// same traffic. In between they only sleep for the recorded time, since a real worker's own bookkeeping for 1,000
// cores would not fit this machine. The arguments are the recording's file, the workers, and each one's threads.
// At SIGTERM it prints the recorded seconds that it has played back.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { ENGINE } from '#generated/version.js';
import { Counts } from '../../cluster/counts.js';
import { createLogger, warner } from '../../cluster/log.js';
import { connectRedis } from '../../cluster/redis.js';
import { signIn } from '../../cluster/roster.js';
import { ScenarioStore, type Priced } from '../../cluster/scenario-store.js';
import type { BatchTicket } from '../../cluster/tickets.js';
import { Loop } from '../../cluster/timing.js';
import { proto, type Complete } from '../../shared/shards/messages.js';
import { consume } from '../../worker/jobs/consumer.js';
import { Watch } from '../../worker/jobs/watch.js';
import type { Take } from './recording.js';

const LEASE = 60_000;

const [file, workers, threads] = [process.argv[2], ...process.argv.slice(3).map(Number)] as [string, number, number];
const takes = (deserialize(readFileSync(file)) as Take[]).map(({ seconds, result }) => ({
  seconds,
  ...(proto.ShardResult.decode(result).scenario?.whole as Complete<proto.WholeScenarioResult>),
}));
const log = createLogger('worker', 'info');
const warn = warner(log, 'a simulated worker met a fault');
let played = 0;

async function play({ study, scenarios, stopAfter }: BatchTicket, store: ScenarioStore, counts: Counts): Promise<void> {
  const indices = scenarios.map(([index]) => index);
  const standings = await store.standings(study, indices);
  const priced: Priced[] = [];
  let seconds = 0;
  for (const index of indices.filter((_, i) => standings?.[i] === 'fresh')) {
    if (seconds > stopAfter) break;
    const { json, isDone, shards, seconds: own } = takes[index % takes.length];
    priced.push({ index, json, isDone, shards: shards.length, failures: [] });
    seconds += own;
  }
  await sleep(1000 * seconds);
  played += seconds;
  for (const { kind } of takes[0].shards) counts.add(`shards ${kind} done`, priced.length);
  const usage = { cpuSeconds: seconds, threadSeconds: seconds };
  await Promise.all([counts.send(), store.record(study, priced, usage, priced.length < indices.length)]);
}

for (let i = 0; i < workers; i++) {
  const [name, redis] = [
    `simulated-${i}`,
    connectRedis({ url: process.env.SNELLGRID_REDIS as string }, 'patient', log),
  ];
  const [store, counts] = [new ScenarioStore(redis), new Counts(redis)];
  const watch = new Watch(store, new AbortController().signal, warn);
  consume<BatchTicket>('shards', { redis, name, concurrency: threads, lease: LEASE }, ({ data }) =>
    watch.over(data, () => play(data, store, counts)),
  ).on('error', warn);
  const announce = (): Promise<void> => signIn(redis, { name, engine: ENGINE, threads, busy: 0 }, LEASE);
  new Loop(2000, announce, warn);
  await announce();
}
process.on('SIGTERM', () => process.stdout.write(`${played}`, () => process.exit(0)));
log.info('started');
