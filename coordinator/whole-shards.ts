// Scenarios that go out whole are shards too, but none is stored: each is made again from its study when asked for.
import { ENGINE } from '#generated/version.js';
import { readJobs } from '../cluster/queue.js';
import type { Redis } from '../cluster/redis.js';
import type { ShardStatus } from '../cluster/status.js';
import { StudyStore } from '../cluster/study-store.js';
import { BATCH_JOB } from '../cluster/tickets.js';
import { WHOLE_SCENARIO, type Shard } from '../shared/shards/shard.js';
import { addressOf } from './study-run.js';

/** A study's whole shards by scenario; nothing if it is damaged or another engine's. */
async function wholeShardsOf(store: StudyStore, study: string): Promise<((index: number) => Shard) | undefined> {
  const [[record], source, outline] = await Promise.all([
    store.records([study]),
    store.source(study),
    store.outline(study),
  ]);
  if (record?.engine !== ENGINE || !source || !outline) return undefined;
  const shardAt = (await import('../shared/pricing/scenario-shard.js')).scenarioShards(source);
  return (index) => {
    const [, point, place] = addressOf(outline.points, index);
    return shardAt(point, place);
  };
}

/** The scenarios in a study's batches, in order. Each has its batch's state. */
export async function* batchedShards(redis: Redis, study: string): AsyncGenerator<ShardStatus> {
  const store = new StudyStore(redis);
  const batches = (await store.jobs(study)).filter(([job]) => job.startsWith(BATCH_JOB));
  const shardOf = batches.length > 0 && (await wholeShardsOf(store, study));
  if (!shardOf) return;
  batches.sort(([, [a]], [, [b]]) => a - b);
  const jobs = await readJobs(
    redis,
    batches.map(([job]) => job),
  );
  for (const [i, [, indices]] of batches.entries()) {
    const job = jobs[i];
    if (!job) continue;
    const { state, worker, attempts, error } = job;
    for (const scenario of indices) {
      const { id, kind, address } = shardOf(scenario);
      yield { id, scenario, kind, address, state, worker, attempts, error };
    }
  }
}

/** Looks among those that `snellgrid shards` lists, in every study. */
export async function findWholeShard(redis: Redis, id: string): Promise<Shard | undefined> {
  const store = new StudyStore(redis);
  const studies = await Promise.all(
    (['running', 'paused', 'failed', 'cancelled'] as const).map((state) => store.inState(state)),
  );
  for (const study of studies.flat()) {
    const [jobs, failures] = await Promise.all([store.jobs(study), store.failures(study)]);
    const failed = failures.flatMap(({ kind, scenario }) => (kind === WHOLE_SCENARIO ? (scenario ?? []) : []));
    const listed = [...failed, ...jobs.flatMap(([, indices]) => indices)];
    const shardOf = listed.length > 0 && (await wholeShardsOf(store, study));
    const found = shardOf && listed.map(shardOf).find((shard) => shard.id === id);
    if (found) return found;
  }
  return undefined;
}
