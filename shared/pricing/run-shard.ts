import { ENGINE } from '#generated/version.js';
import { LRUCache } from 'lru-cache';
import { PricingError } from '../errors.js';
import { arena } from '../kernels/paths.js';
import { METHOD_SHARDS } from '../methods/index.js';
import { proto } from '../shards/messages.js';
import type { Shard, ShardContext } from '../shards/shard.js';
import { decodeProblem } from '../shards/wire.js';
import { CONTINUOUS_SHARDS } from './continuous/index.js';
import { RISK_SHARDS } from './greeks/shards.js';
import { MODEL_SHARDS } from './prepare-model.js';
import { samplingShard } from './sampling/search.js';

export const SHARD_KINDS = [...MODEL_SHARDS, ...METHOD_SHARDS, ...CONTINUOUS_SHARDS, samplingShard, ...RISK_SHARDS];

type Decoder = (bytes: Uint8Array) => unknown;

/** This thread's decoded inputs, bounded by the size of their encodings. */
const decoded = new LRUCache<string, Map<Decoder, unknown>>({ max: 256, maxSize: 128 * 1024 * 1024 });

function contextOf({ inputs: references }: proto.ShardRequest, inputs: ReadonlyMap<string, Uint8Array>): ShardContext {
  const hashes = new Map(references.map(({ name, hash }) => [name, hash]));
  function input<T>(name: string, decode: (bytes: Uint8Array) => T): T {
    const hash = hashes.get(name) ?? '';
    const bytes = inputs.get(hash);
    if (!bytes) throw new Error(`the shard's input "${name}" is missing`);
    const forms = decoded.get(hash) ?? new Map<Decoder, unknown>();
    if (!forms.has(decode)) decoded.set(hash, forms.set(decode, decode(bytes)), { size: bytes.length + 1 });
    return forms.get(decode) as T;
  }
  return {
    input,
    has: (name) => hashes.has(name),
    get problem() {
      return input('problem', decodeProblem);
    },
  };
}

/** Runs an encoded `ShardRequest`, given its inputs by hash, and returns the encoded `ShardResult`. */
export function runShard(encoded: Uint8Array, inputs: ReadonlyMap<string, Uint8Array>): Uint8Array {
  const request = proto.ShardRequest.decode(encoded);
  if (request.engine !== ENGINE)
    throw new PricingError(`the shard is for engine ${request.engine}, but this is ${ENGINE}`);
  const task = (request.task ? request[request.task] : {}) as Record<string, never>;
  const kind = SHARD_KINDS.find(({ group, name }) => group === request.task && name === task.kind);
  if (!kind) throw new PricingError('the shard names no task');
  return arena.scope(() => {
    const result = kind.run(task[kind.name], contextOf(request, inputs));
    return proto.ShardResult.encode({ [kind.group]: { [kind.name]: result } }).finish();
  });
}

/** Runs a shard as an executor is handed it, on the calling thread. */
export function runShardHere({ request, inputs }: Shard): Uint8Array {
  return runShard(request, new Map(inputs.map(({ hash, bytes }) => [hash, bytes])));
}
