// Shards' requests, inputs and results. Each is kept for as long as a scenario of any study holds it.
import { hashOf, type Input, type Shard } from '../shared/shards/shard.js';
import { KEYS } from './keys.js';
import { replies, script, type Redis } from './redis.js';
import { seal, unseal } from './seal.js';
import type { ShardTicket } from './tickets.js';

/** Who keeps a shard in the store. */
export interface Holder {
  readonly study: string;
  /** A scenario's index, or `SHARED`. */
  readonly name: string;
}

/** Holds the shards that scenarios share, until their study ends. */
export const SHARED = 'shared';

/** Lua that lets go of what a holder holds, and deletes what no one else does. It frees before it writes. */
export const RELEASE = `
  local function dropJob(queue, job)
    if redis.call('ZREM', queue .. ':prioritized', job) == 1 then redis.call('UNLINK', queue .. ':' .. job) end
  end

  local function letGo(id, holder, keys)
    local queue = '${KEYS.shardQueue('')}' .. (redis.call('HGET', '${KEYS.study('')}' .. id, 'engine') or '')
    for _, key in ipairs(keys) do
      redis.call('SREM', key .. ':holders', id .. '/' .. holder)
      if redis.call('EXISTS', key .. ':holders') == 0 then
        redis.call('UNLINK', key)
        -- A shard's request and its waiting job go with its result.
        local shard = string.match(key, ':result:(.*)$')
        if shard then
          redis.call('UNLINK', '${KEYS.input('')}' .. shard)
          dropJob(queue, shard)
        end
      end
    end
  end

  local function release(id, holder)
    local study = '${KEYS.study('')}' .. id
    if redis.call('SREM', study .. ':holders', holder) == 0 then return end
    letGo(id, holder, redis.call('HKEYS', study .. ':held:' .. holder))
    redis.call('UNLINK', study .. ':held:' .. holder)
  end`;

const RELEASE_SOME = script(`${RELEASE}
  local keys = { unpack(ARGV, 3) }
  redis.call('HDEL', '${KEYS.study('')}' .. ARGV[1] .. ':held:' .. ARGV[2], unpack(keys))
  letGo(ARGV[1], ARGV[2], keys)`);

// Takes, for each holder: its study, its name, a count, and as many keys with their notes. A scenario that already has
// its result holds nothing new, so a late request cannot leak.
const HOLD = script(`
  local i = 1
  while i <= #ARGV do
    local id, holder, first, last = ARGV[i], ARGV[i + 1], i + 3, i + 2 + 2 * ARGV[i + 2]
    local study = '${KEYS.study('')}' .. id
    if redis.call('HGET', study, 'state') == 'running' and redis.call('HEXISTS', study .. ':results', holder) == 0 then
      redis.call('SADD', study .. ':holders', holder)
      for k = first, last, 2 do
        redis.call('HSET', study .. ':held:' .. holder, ARGV[k], ARGV[k + 1])
        redis.call('SADD', ARGV[k] .. ':holders', id .. '/' .. holder)
      end
    end
    i = last + 1
  end`);

const DROP_UNLESS_HELD = `if redis.call('EXISTS', ARGV[1] .. ':holders') == 0 then redis.call('UNLINK', ARGV[1]) end`;

// Takes a shard's id, who to tell of its result, and the study to charge with so many CPU and thread seconds.
const ANNOUNCE = script(`
  local study = '${KEYS.study('')}' .. ARGV[3]
  if redis.call('EXISTS', '${KEYS.result('')}' .. ARGV[1]) == 0 then return end
  if redis.call('EXISTS', study) == 1 then
    redis.call('HINCRBYFLOAT', study, 'cpuSeconds', ARGV[4])
    redis.call('HINCRBYFLOAT', study, 'threadSeconds', ARGV[5])
  end
  redis.pcall('PUBLISH', ARGV[2], ARGV[1])`);

const STORE_REQUESTS = script(`
  for i = 1, #ARGV, 2 do
    if redis.call('EXISTS', '${KEYS.result('')}' .. ARGV[i] .. ':holders') == 1 then
      redis.call('SET', '${KEYS.input('')}' .. ARGV[i], ARGV[i + 1])
    end
  end`);

// Scripts rather than pipelines, which cost ioredis more than all else that is done for a shard.
const ARE_STORED = script<number[]>(`
  local stored = {}
  for i, key in ipairs(ARGV) do stored[i] = redis.call('TYPE', key).ok == 'string' and 1 or 0 end
  return stored`);

const REQUEST_IF_WANTED = script<Buffer | null>(
  `local result = '${KEYS.result('')}' .. ARGV[1]
  if redis.call('EXISTS', result .. ':holders') == 0 or redis.call('TYPE', result).ok == 'string' then return false end
  return redis.call('MGET', '${KEYS.input('')}' .. ARGV[1])[1]`,
  'Buffer',
);

export type HeldShard = Pick<Shard, 'id' | 'kind' | 'address'>;

/** What some work took: of the processor, and of a thread by the clock. */
export interface Usage {
  cpuSeconds: number;
  threadSeconds: number;
}

type Sender = Pick<ShardTicket, 'study' | 'replyTo'>;

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export class ShardStore {
  constructor(private readonly redis: Redis) {}

  async hold(
    claims: readonly { readonly shard: HeldShard & Partial<Shard>; readonly holder: Holder }[],
  ): Promise<void> {
    const groups = new Map<string, Map<string, string>>();
    for (const { shard, holder } of claims) {
      const group = `${holder.study}/${holder.name}`;
      const notes = groups.get(group) ?? new Map<string, string>();
      groups.set(group, notes.set(KEYS.result(shard.id), `${shard.kind} ${shard.address}`));
      for (const { hash } of shard.inputs ?? []) notes.set(KEYS.input(hash), '');
    }
    const args = [...groups].flatMap(([group, notes]) => [...group.split('/'), notes.size, ...[...notes].flat()]);
    if (args.length > 0) await HOLD(this.redis, args);
  }

  /** Lets go of some results and inputs before their scenario ends. */
  async release({ study, name }: Holder, shardIds: readonly string[], inputHashes: readonly string[]): Promise<void> {
    const keys = [...shardIds.map(KEYS.result), ...inputHashes.map(KEYS.input)];
    if (keys.length > 0) await RELEASE_SOME(this.redis, study, name, keys);
  }

  async heldBy({ study, name }: Holder): Promise<HeldShard[]> {
    const held = Object.entries(await this.redis.hgetall(KEYS.held(study, name))).filter(([, note]) => note);
    return held.map(([key, note]) => {
      const [kind, address] = note.split(' ');
      return { id: key.slice(KEYS.result('').length), kind, address };
    });
  }

  /** Stores what workers need to run some held shards. Inputs that are there already are not sent again. */
  async supply(shards: readonly Shard[]): Promise<void> {
    const inputs = [...new Map(shards.flatMap(({ inputs }) => inputs.map((input) => [input.hash, input]))).values()];
    const [present] = await Promise.all([
      ARE_STORED(
        this.redis,
        inputs.map(({ hash }) => KEYS.input(hash)),
      ),
      STORE_REQUESTS(
        this.redis,
        shards.flatMap(({ id, request }) => [id, bufferOf(request)]),
      ),
    ]);
    const missing = inputs.filter((_, i) => !present[i]);
    await Promise.all(missing.map(({ hash, bytes }) => this.storeIfHeld(KEYS.input(hash), bufferOf(bytes))));
  }

  /** An input or a request. One that is damaged is deleted, so that it is stored again. */
  async input(hash: string): Promise<Input | undefined> {
    const [stored] = await this.redis.mgetBuffer(KEYS.input(hash));
    if (stored && hashOf(stored) === hash) return { hash, bytes: stored };
    if (stored) await this.redis.unlink(KEYS.input(hash));
    return undefined;
  }

  /** A shard's request, if it is sound, and the shard is held and has no result yet. */
  async wantedRequest(id: string): Promise<Buffer | undefined> {
    const request = await REQUEST_IF_WANTED(this.redis, id);
    return request && hashOf(request) === id ? request : undefined;
  }

  /** Shards' results, undefined where there is none. One that is damaged is deleted, so that it is computed again. */
  async results(ids: readonly string[]): Promise<(Buffer | undefined)[]> {
    const stored = await this.redis.mgetBuffer(ids.map(KEYS.result));
    const results = stored.map((value, i) => unseal(ids[i], value));
    const damaged = ids.filter((_, i) => stored[i] && !results[i]);
    if (damaged.length > 0) await this.redis.unlink(damaged.map(KEYS.result));
    return results;
  }

  async haveResults(ids: readonly string[]): Promise<boolean[]> {
    return (await ARE_STORED(this.redis, ids.map(KEYS.result))).map(Boolean);
  }

  /** Stores a result if it is still held, charges a study for it, and says so on the channel `replyTo`. */
  async putResult(id: string, result: Uint8Array, { study, replyTo }: Sender, usage: Usage): Promise<void> {
    const stored = this.storeIfHeld(KEYS.result(id), seal(id, result));
    await Promise.all([stored, ANNOUNCE(this.redis, id, replyTo, study, usage.cpuSeconds, usage.threadSeconds)]);
  }

  /** Stores results that were computed before their scenario held them. */
  async handOver(holder: Holder, finished: readonly (HeldShard & { readonly result: Uint8Array })[]): Promise<void> {
    await this.hold(finished.map((shard) => ({ shard, holder })));
    await Promise.all(finished.map(({ id, result }) => this.storeIfHeld(KEYS.result(id), seal(id, result))));
  }

  /** A transaction rather than a script, since Lua would copy and hash megabytes only to pass them on. */
  private async storeIfHeld(key: string, value: Buffer): Promise<void> {
    await replies(this.redis.multi().set(key, value).eval(DROP_UNLESS_HELD, 0, key)).catch((error) => {
      // ioredis keeps why a transaction was refused, such as a full Redis, beside its error.
      throw error.previousErrors?.[0] ?? error;
    });
  }
}
