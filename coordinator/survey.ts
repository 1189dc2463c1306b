// One look at the whole cluster, in one step, so that an idle coordinator costs next to nothing.
import { ENGINE } from '#generated/version.js';
import { KEYS } from '../cluster/keys.js';
import { script, type Redis } from '../cluster/redis.js';

export interface RunningStudy {
  readonly id: string;
  readonly engine: string;
  readonly priority: number;
  /** Milliseconds since its lease ran out, or since it began to run if it has had none; negative while it is driven. */
  readonly undriven: number;
}

export interface Survey {
  /** Of this engine's workers. */
  readonly threads: number;
  /** Oldest first. */
  readonly studies: readonly RunningStudy[];
}

// An autoscaler reads one list of a fixed name, whereas the queues have several keys, named by engine. With ARGV[2]
// they are copied there, those of every engine that has a study running, so all coordinators write the same.
const SURVEY = script<[number, [string, string, number, number][]]>(`
  local time, threads, studies, engines = now(), 0, {}, { [ARGV[1]] = true }
  for _, entry in ipairs(redis.call('HVALS', '${KEYS.workers}')) do
    local expiry, info = string.match(entry, '^(%d+) (.*)$')
    local worker = expiry and tonumber(expiry) > time and cjson.decode(info)
    if worker and worker.engine == ARGV[1] then threads = threads + worker.threads end
  end
  for _, id in ipairs(redis.call('ZRANGE', '${KEYS.studiesIn('running')}', 0, -1)) do
    local engine, priority, since, drivenUntil =
      unpack(redis.call('HMGET', '${KEYS.study('')}' .. id, 'engine', 'priority', 'since', 'drivenUntil'))
    if engine then
      engines[engine] = true
      table.insert(studies, { id, engine, tonumber(priority or 0), time - tonumber(drivenUntil or since) })
    end
  end

  local function copy(ids)
    for first = 1, #ids, 1000 do redis.pcall('RPUSH', '${KEYS.backlog}', unpack(ids, first, math.min(first + 999, #ids))) end
  end
  if ARGV[2] then
    redis.call('DEL', '${KEYS.backlog}')
    for engine in pairs(engines) do
      for _, queue in ipairs({ '${KEYS.shardQueue('')}' .. engine, '${KEYS.leadQueue('')}' .. engine }) do
        copy(redis.call('ZRANGE', queue .. ':prioritized', 0, -1))
        copy(redis.call('LRANGE', queue .. ':wait', 0, -1))
        copy(redis.call('LRANGE', queue .. ':active', 0, -1))
      end
    end
    redis.call('EXPIRE', '${KEYS.backlog}', 120)
  end
  return { threads, studies }`);

export async function survey(redis: Redis, copiesBacklog: boolean): Promise<Survey> {
  const [threads, studies] = await SURVEY(redis, ENGINE, copiesBacklog ? [1] : []);
  return { threads, studies: studies.map(([id, engine, priority, undriven]) => ({ id, engine, priority, undriven })) };
}
