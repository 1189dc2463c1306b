// What workers do to a study in Redis. A scenario's result is the same whoever computes it, so they need no lease.
import { ENGINE } from '#generated/version.js';
import { CHANNELS, KEYS } from './keys.js';
import { script, type Redis } from './redis.js';
import { seal, sealJson } from './seal.js';
import type { Usage } from './shard-store.js';
import type { ShardStatus, StudyStatus } from './status.js';
import { studyScript } from './study-lua.js';

const ONLY_IF_RUNNING = `if state ~= 'running' or engine ~= ARGV[2] then return false end`;

// Takes an engine and scenarios' indices. Gives each one's standing.
const STANDINGS = studyScript<Standing[] | null>(`${ONLY_IF_RUNNING}
  local standings = {}
  for i = 3, #ARGV do
    standings[i - 2] = redis.call('HEXISTS', study .. ':results', ARGV[i]) == 1 and 'ended'
      or redis.call('SISMEMBER', study .. ':holders', ARGV[i]) == 1 and 'split' or 'fresh'
  end
  return standings`);

// Takes an engine, CPU and thread seconds, whether any scenario is given back, and five values for each result.
const RECORD = studyScript(`
  if (state ~= 'running' and state ~= 'paused') or engine ~= ARGV[2] then return end
  local holdsShards = redis.call('EXISTS', study .. ':holders') == 1
  local counts, shards = { done = 0, failed = 0 }, 0
  for i = 6, #ARGV, 5 do
    local index, result, status, ownShards, failures = unpack(ARGV, i, i + 4)
    if holdsShards and status == 'done' then release(id, index) end
    if redis.call('HSETNX', study .. ':results', index, result) == 1 then
      counts[status] = counts[status] + 1
      if status == 'done' then shards = shards + ownShards else redis.call('SADD', study .. ':failed', index) end
      if failures ~= '' then redis.call('HSET', study .. ':failures', index, failures) end
      if holdsShards and redis.call('HDEL', study .. ':live', index) == 1 then
        for _, live in ipairs({ 'liveDone', 'livePlanned' }) do
          redis.call('HSET', study, live, math.max((field(live) or 0) - ownShards, 0))
        end
      end
    end
  end
  redis.call('HINCRBY', study, 'shards', shards)
  redis.call('HINCRBYFLOAT', study, 'cpuSeconds', ARGV[3])
  redis.call('HINCRBYFLOAT', study, 'threadSeconds', ARGV[4])
  for status, count in pairs(counts) do
    if count > 0 then redis.call('HINCRBY', '${KEYS.counts}', 'scenarios ' .. status, count) end
  end
  if isComplete() then return finish() end
  if (ARGV[5] == '1' or field('unqueued') ~= '0') and redis.call('EXISTS', shardQueue .. ':prioritized') == 0 then
    redis.pcall('PUBLISH', '${CHANNELS.hungry}', id)
  end`);

// Takes an engine, a scenario's index, and its shards done and planned. It starts with a removal, for a full Redis.
const REPORT = studyScript<(string | number | null)[] | null>(`${ONLY_IF_RUNNING}
  redis.call('HDEL', study .. ':live', ARGV[3])
  if redis.call('HEXISTS', study .. ':results', ARGV[3]) == 1 then return false end
  redis.call('HSET', study .. ':live', ARGV[3], ARGV[4] .. ' ' .. ARGV[5])
  return { redis.call('HLEN', study .. ':live'), unpack(redis.call('HMGET', study, 'threads', 'priority', 'threadSeconds')) }`);

// Takes an engine, then keys: a study's, or a shard's holders'.
const ARE_WANTED = script<number[]>(`
  local wanted = {}
  for i = 2, #ARGV do
    if string.find(ARGV[i], ':holders$') then wanted[i - 1] = redis.call('EXISTS', ARGV[i])
    else
      local state, engine = unpack(redis.call('HMGET', ARGV[i], 'state', 'engine'))
      wanted[i - 1] = state == 'running' and engine == ARGV[1] and 1 or 0
    end
  end
  return wanted`);

/** A scenario is `split` once it holds shards, which only leading it makes use of. */
export type Standing = 'fresh' | 'split' | 'ended';

export interface Priced {
  readonly index: number;
  /** The `ScenarioResult` as JSON. */
  readonly json: Uint8Array;
  readonly isDone: boolean;
  readonly shards: number;
  readonly failures: readonly ShardStatus[];
}

/** What the leader of a large scenario needs to know of its study. */
export interface Briefing {
  /** The study's large scenarios in progress, and the threads that they share. */
  readonly leads: number;
  readonly threads: number;
  readonly priority: number;
  readonly threadSeconds: number;
}

/** Work that is wanted for as long as a study runs, or for as long as any scenario holds a shard. */
export type Purpose = { readonly study: string } | { readonly shard: string };

export class ScenarioStore {
  constructor(private readonly redis: Redis) {}

  /** Nothing, if the study is not running under this engine. */
  async standings(study: string, indices: number[]): Promise<Standing[] | undefined> {
    return (await STANDINGS(this.redis, study, ENGINE, indices)) ?? undefined;
  }

  /** Stores results, frees their shards, and ends the study with its last. `givesBack` says that others are left. */
  async record(study: string, results: readonly Priced[], usage: Usage, givesBack = false): Promise<void> {
    const values = results.flatMap(({ index, json, isDone, shards, failures }) => {
      const name = `${study}/${index}`;
      return [index, seal(name, json), isDone ? 'done' : 'failed', shards, failures[0] ? sealJson(name, failures) : ''];
    });
    await RECORD(this.redis, study, ENGINE, usage.cpuSeconds, usage.threadSeconds, Number(givesBack), values);
  }

  /** Publishes a large scenario's progress. Gives nothing once it is no longer wanted. */
  async report(study: string, index: number, { done, planned }: StudyStatus['shards']): Promise<Briefing | undefined> {
    const reply = await REPORT(this.redis, study, ENGINE, index, done, planned);
    if (!reply) return undefined;
    const [leads, threads, priority, threadSeconds] = reply.map(Number);
    return { leads, threads, priority, threadSeconds };
  }

  async areWanted(purposes: readonly Purpose[]): Promise<boolean[]> {
    const keys = purposes.map((one) => ('shard' in one ? `${KEYS.result(one.shard)}:holders` : KEYS.study(one.study)));
    return (await ARE_WANTED(this.redis, ENGINE, keys)).map(Boolean);
  }
}
