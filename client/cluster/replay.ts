// Runs a shard or a scenario on this process's main thread, where a debugger or a profiler can see it.
import { isDeepStrictEqual } from 'node:util';
import { runWholeScenario } from '../../shared/pricing/whole-scenario.js';
import { printableLines } from '../../shared/report/escape.js';
import { proto } from '../../shared/shards/messages.js';
import { runShard, runShardHere } from '../../shared/pricing/run-shard.js';
import { hashOf, type Shard } from '../../shared/shards/shard.js';
import { priceScenario } from '../../shared/pricing/price-scenario.js';
import { validateStudy } from '../../shared/study/study.js';
import { UsageError } from '../usage-error.js';
import { ask, print, type ClientFlags } from './requests.js';

/** `sameAsStored` is null where no result is stored. */
interface Outcome {
  readonly sameAsStored: boolean | null;
  readonly result: object;
}

interface Replay {
  readonly about: object;
  run(): Promise<Outcome>;
}

/** Numeric arrays are shown by their size; `--json` has them whole. */
function abridge(_: string, value: unknown): unknown {
  if (typeof value === 'string' && value.length > 200) return `(${Buffer.byteLength(value, 'base64')} bytes)`;
  return Array.isArray(value) && value.length > 20 ? `(${value.length} values)` : value;
}

async function shardReplay(shard: string, flags: ClientFlags): Promise<Replay> {
  if (/^[0-9a-f]{16}$/.test(shard))
    throw new UsageError(`${shard} is a study's id; add --scenario N, or give a shard's`);
  const stored = await ask(flags, (coordinator) => coordinator.shard(shard));
  const request = proto.ShardRequest.decode(stored.request);
  const inputs = new Map(stored.inputs.map((bytes) => [hashOf(bytes), bytes]));
  async function run(): Promise<Outcome> {
    const encoded = await (request.scenario ? runWholeScenario : runShard)(stored.request, inputs);
    const result = proto.ShardResult.decode(encoded);
    const json = result.scenario?.whole?.json;
    return {
      sameAsStored: stored.result ? Buffer.from(encoded).equals(stored.result) : null,
      result: json ? JSON.parse(Buffer.from(json).toString()) : result,
    };
  }
  return { about: { shard, request }, run };
}

async function scenarioReplay(study: string, scenario: number, flags: ClientFlags): Promise<Replay> {
  const [document, stored] = await ask(flags, (coordinator) =>
    Promise.all([coordinator.study(study), coordinator.scenario(study, scenario)]),
  );
  const { labels, scenario: scenarioAt } = validateStudy(document);
  if (!stored) throw new UsageError(`--scenario must be from 0 to ${labels.length - 1} for this study`);
  async function run(): Promise<Outcome> {
    const here = { execute: async (shard: Shard) => runShardHere(shard) };
    const result = await priceScenario(scenarioAt(scenario), here, new AbortController().signal);
    if (result.status !== 'done') process.exitCode = 1;
    // Stored warnings include those of a comparison with the point's other methods.
    const isSame = isDeepStrictEqual({ ...result, warnings: [] }, { ...stored, warnings: [] });
    return { sameAsStored: stored?.status === 'done' ? isSame : null, result };
  }
  return { about: { study, scenario }, run };
}

export async function replay(id: string, flags: ClientFlags): Promise<void> {
  const { scenario } = flags;
  const { about, run } = await (scenario === undefined ? shardReplay(id, flags) : scenarioReplay(id, scenario, flags));
  const started = performance.now();
  const outcome = await run().catch((error: Error) => {
    console.error(printableLines(error.stack ?? ''));
    return { error: error.message };
  });
  if ('error' in outcome || outcome.sameAsStored === false) process.exitCode = 1;
  const report = { ...about, seconds: (performance.now() - started) / 1000, ...outcome };
  await print(report, flags, () => printableLines(JSON.stringify(report, abridge, 2)));
}
