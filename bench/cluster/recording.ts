// Real shards' results and CPU times, for simulated workers to play back.
import { runShardHere } from '../../shared/pricing/run-shard.js';
import { runWholeScenario } from '../../shared/pricing/whole-scenario.js';
import { scenarioShards } from '../../shared/pricing/scenario-shard.js';
import { priceScenario } from '../../shared/pricing/price-scenario.js';
import type { Shard } from '../../shared/shards/shard.js';
import { validateStudy } from '../../shared/study/study.js';

export interface Take {
  readonly seconds: number;
  readonly result: Uint8Array;
}

async function take(run: () => Uint8Array | Promise<Uint8Array>): Promise<Take> {
  const before = process.cpuUsage();
  const result = new Uint8Array(await run());
  const { user, system } = process.cpuUsage(before);
  return { seconds: (user + system) / 1e6, result };
}

/** Each scenario of a sample, priced whole. The first half of the takes is dropped, since a thread's compiler is then still at work. */
export async function recordWholes(sample: object): Promise<Take[]> {
  const { document, labels } = validateStudy(sample);
  const shardAt = scenarioShards(document);
  const wholes: Take[] = [];
  for (const { point } of [...labels, ...labels]) {
    const { request, inputs } = shardAt(point, 0);
    wholes.push(await take(() => runWholeScenario(request, new Map(inputs.map(({ hash, bytes }) => [hash, bytes])))));
  }
  return wholes.slice(labels.length);
}

/** The lower bound's final shards are all alike and take most of the time, so only so many of each size are run. */
const FINAL_SHARDS_RUN = 8;

/** One scenario's shards, by id. */
export async function recordShards(study: object): Promise<Map<string, Take>> {
  const shards = new Map<string, Take>();
  const finals = new Map<number, Take[]>();
  async function record(shard: Shard): Promise<Uint8Array> {
    const alike = finals.get(shard.size.paths) ?? [];
    const isFinal = shard.address.includes('/primal/');
    const isSampled = isFinal && alike.length === FINAL_SHARDS_RUN;
    const taken = isSampled ? alike[shards.size % FINAL_SHARDS_RUN] : await take(() => runShardHere(shard));
    if (isFinal && !isSampled) finals.set(shard.size.paths, [...alike, taken]);
    shards.set(shard.id, taken);
    return taken.result.slice();
  }
  let turn: Promise<Uint8Array> = Promise.resolve(new Uint8Array());
  const execute = (shard: Shard): Promise<Uint8Array> => (turn = turn.then(() => record(shard)));
  await priceScenario(validateStudy(study).scenario(0), { execute }, new AbortController().signal);
  return shards;
}
