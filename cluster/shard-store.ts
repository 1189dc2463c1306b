// Shards' requests, inputs and results. Each is kept for as long as a scenario of any study holds it.
import { hashOf, type Input, type Shard } from '../shared/shards/shard.js';
import { CHANNELS, KEYS } from './keys.js';
import { replies, script, type Redis } from './redis.js';
import { seal, unseal } from './seal.js';

/** Who keeps a shard in the store. */
export interface Holder {
  readonly study: string;
  /** A scenario's index, or `SHARED`. */
  readonly name: string;
}

/** Holds the shards that scenarios share, until their study ends. */
export const SHARED = 'shared';

/** Lua that lets go of all that one holder holds, and deletes what no one else does. It frees before it writes. */
export const RELEASE = `
  local function release(id, holder)
    local study = '${KEYS.study('')}' .. id
    local held = study .. ':held:' .. holder
    redis.call('SREM', study .. ':holders', holder)
    for _, key in ipairs(redis.call('HKEYS', held)) do
      redis.call('SREM', key .. ':holders', id .. '/' .. holder)
      if redis.call('EXISTS', key .. ':holders') == 0 then redis.call('UNLINK', key) end
    end
    redis.call('UNLINK', held)
  end`;

// A scenario that already has its result holds nothing new, so a late request cannot leak.
const HOLD = script(`
  for i = 1, #ARGV, 4 do
    local id, holder, key = ARGV[i], ARGV[i + 1], ARGV[i + 2]
    local study = '${KEYS.study('')}' .. id
    if redis.call('HGET', study, 'state') == 'running' and redis.call('HEXISTS', study .. ':results', holder) == 0 then
      redis.call('SADD', study .. ':holders', holder)
      redis.call('HSET', study .. ':held:' .. holder, key, ARGV[i + 3])
      redis.call('SADD', key .. ':holders', id .. '/' .. holder)
    end
  end`);

const STORE_IF_HELD = script(`
  if redis.call('EXISTS', ARGV[1] .. ':holders') == 1 then redis.call('SET', ARGV[1], ARGV[2]) end
  if ARGV[3] then redis.call('PUBLISH', ARGV[3], ARGV[4]) end`);

const STORE_REQUESTS = script(`
  for i = 1, #ARGV, 2 do
    if redis.call('EXISTS', ARGV[i] .. ':holders') == 1 then redis.call('SET', ARGV[i], ARGV[i + 1]) end
  end`);

export type HeldShard = Pick<Shard, 'id' | 'kind' | 'address'>;

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export class ShardStore {
  constructor(private readonly redis: Redis) {}

  async hold(claims: readonly { readonly shard: Shard; readonly holder: Holder }[]): Promise<void> {
    const rows = new Map<string, string[]>();
    for (const { shard, holder } of claims) {
      const add = (key: string, note = ''): unknown =>
        rows.set(`${holder.study}/${holder.name}/${key}`, [holder.study, holder.name, key, note]);
      add(KEYS.result(shard.id), `${shard.kind} ${shard.address}`);
      add(KEYS.input(shard.id));
      for (const { hash } of shard.inputs) add(KEYS.input(hash));
    }
    if (rows.size > 0) await HOLD(this.redis, [...rows.values()].flat());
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
      this.exist(inputs.map(({ hash }) => KEYS.input(hash))),
      STORE_REQUESTS(
        this.redis,
        shards.flatMap(({ id, request }) => [KEYS.input(id), bufferOf(request)]),
      ),
    ]);
    const missing = inputs.filter((_, i) => !present[i]);
    await Promise.all(missing.map(({ hash, bytes }) => STORE_IF_HELD(this.redis, KEYS.input(hash), bufferOf(bytes))));
  }

  /** An input or a request. One that is damaged is deleted, so that it is stored again. */
  async input(hash: string): Promise<Input | undefined> {
    const bytes = await this.read(KEYS.input(hash), (stored) => (hashOf(stored) === hash ? stored : undefined));
    return bytes && { hash, bytes };
  }

  /** A shard's result. One that is damaged is deleted, so that it is computed again. */
  result(id: string): Promise<Buffer | undefined> {
    return this.read(KEYS.result(id), (stored) => unseal(id, stored));
  }

  haveResults(ids: readonly string[]): Promise<boolean[]> {
    return this.exist(ids.map(KEYS.result));
  }

  /** Whether a shard is held and has no result yet. */
  async isWanted(id: string): Promise<boolean> {
    const [held, done] = await this.exist([KEYS.holdersOf(KEYS.result(id)), KEYS.result(id)]);
    return held && !done;
  }

  async putResult(id: string, result: Uint8Array): Promise<void> {
    await STORE_IF_HELD(this.redis, KEYS.result(id), seal(id, result), CHANNELS.shards, id);
  }

  private async exist(keys: readonly string[]): Promise<boolean[]> {
    return (await replies(this.redis.pipeline(keys.map((key) => ['exists', key])))).map(Boolean);
  }

  private async read(key: string, check: (stored: Buffer) => Buffer | undefined): Promise<Buffer | undefined> {
    const stored = await this.redis.getBuffer(key).catch((error: Error) => {
      if (error.message.startsWith('WRONGTYPE')) return Buffer.alloc(0);
      throw error;
    });
    const sound = stored ? check(stored) : undefined;
    if (stored && !sound) await this.redis.unlink(key);
    return sound;
  }
}
