// What operators can see of shards: those of scenarios that are in progress or have failed.
import { readJobs } from '../cluster/queue.js';
import type { Redis } from '../cluster/redis.js';
import { SHARED, ShardStore } from '../cluster/shard-store.js';
import { ClusterError, type ShardStatus } from '../cluster/status.js';
import { StudyStore } from '../cluster/study-store.js';
import { proto } from '../shared/shards/messages.js';
import { batchedShards, findWholeShard } from './whole-shards.js';

function inOrder(a: ShardStatus, b: ShardStatus): number {
  const key = ({ kind, address, id }: ShardStatus): string => `${kind} ${address} ${id}`;
  return (a.scenario ?? -1) - (b.scenario ?? -1) || key(a).localeCompare(key(b), 'en', { numeric: true });
}

async function heldShards(redis: Redis, study: string, name: string, isOver: boolean): Promise<ShardStatus[]> {
  const store = new ShardStore(redis);
  const held = await store.heldBy({ study, name });
  const ids = held.map(({ id }) => id);
  const [jobs, done] = await Promise.all([readJobs(redis, ids), store.haveResults(ids)]);
  const shards = held.map(({ id, kind, address }, i): ShardStatus => {
    const { state = isOver ? 'dropped' : 'waiting', worker = '', attempts = 0, error = '' } = jobs[i] ?? {};
    const scenario = name === SHARED ? null : Number(name);
    return { id, scenario, kind, address, state: done[i] ? 'done' : state, worker, attempts, error };
  });
  return shards.sort(inOrder);
}

/** Failed shards first. Holders are read as they are needed, so a caller that stops early pays little. */
export async function* listShards(redis: Redis, study: string, failedOnly: boolean): AsyncGenerator<ShardStatus> {
  const store = new StudyStore(redis);
  const failures = (await store.failures(study)).sort(inOrder);
  yield* failures;
  if (failedOnly) return;
  yield* batchedShards(redis, study);
  const [failed, ended] = [new Set(failures.map(({ id }) => id)), await store.ended(study)];
  for (const name of (await store.holders(study)).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))) {
    yield* (await heldShards(redis, study, name, ended.has(Number(name)))).filter(({ id }) => !failed.has(id));
  }
}

/** All that it takes to run a shard, and its result if there is one. */
export async function readShard(redis: Redis, id: string): Promise<proto.GetShardResponse.$Properties> {
  const store = new ShardStore(redis);
  const stored = async (hash: string): Promise<Uint8Array> => {
    const input = /^[0-9a-f]{64}$/.test(hash) && (await store.input(hash));
    if (input) return input.bytes;
    const kept =
      'shards are kept while their scenario is in progress or has failed, bulky ones only until they are used; ' +
      '`snellgrid shards ID` lists them, and `snellgrid replay ID --scenario N` prices any scenario again';
    throw new ClusterError('not-found', `shard ${id.slice(0, 64)} is not stored; ${kept}`);
  };
  const isElsewhere = /^[0-9a-f]{64}$/.test(id) && !(await store.input(id));
  const whole = isElsewhere && (await findWholeShard(redis, id));
  if (whole) return { request: whole.request, inputs: whole.inputs.map(({ bytes }) => bytes) };
  const request = await stored(id);
  const inputs = await Promise.all(proto.ShardRequest.decode(request).inputs.map(({ hash = '' }) => stored(hash)));
  return { request, inputs, result: (await store.results([id]))[0] };
}
