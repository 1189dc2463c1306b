import { runShard } from '../../shared/pricing/run-shard.js';
import { printableLines } from '../../shared/report/escape.js';
import { proto } from '../../shared/shards/messages.js';
import { hashOf } from '../../shared/shards/shard.js';
import { ask, print, type ClientFlags } from './requests.js';

/** Numeric arrays are shown by their size; `--json` has them whole. */
function abridge(_: string, value: unknown): unknown {
  if (typeof value === 'string' && value.length > 200) return `(${Buffer.byteLength(value, 'base64')} bytes)`;
  return Array.isArray(value) && value.length > 20 ? `(${value.length} values)` : value;
}

/** Runs a shard on this process's main thread, where a debugger or a profiler can see it. */
export async function replay(shard: string, flags: ClientFlags): Promise<void> {
  const stored = await ask(flags, (coordinator) => coordinator.shard(shard));
  const request = proto.ShardRequest.decode(stored.request);
  const started = performance.now();
  let outcome: object;
  try {
    const result = runShard(stored.request, new Map(stored.inputs.map((bytes) => [hashOf(bytes), bytes])));
    const sameAsStored = stored.result ? Buffer.from(result).equals(stored.result) : null;
    outcome = { sameAsStored, result: proto.ShardResult.decode(result) };
    if (sameAsStored === false) process.exitCode = 1;
  } catch (error) {
    outcome = { error: (error as Error).message };
    console.error(printableLines((error as Error).stack ?? ''));
    process.exitCode = 1;
  }
  const report = { shard, seconds: (performance.now() - started) / 1000, request, ...outcome };
  await print(report, flags, () => printableLines(JSON.stringify(report, abridge, 2)));
}
