// What the scripts that change a study have in common. Each is one step in Redis, and is safe to send twice.
import { CHANNELS, KEYS } from './keys.js';
import { script } from './redis.js';
import { RELEASE, SHARED } from './shard-store.js';
import { BATCH_JOB } from './tickets.js';

const PRELUDE = `${RELEASE}
  local id = ARGV[1]
  local study = '${KEYS.study('')}' .. id
  local state, engine = unpack(redis.call('HMGET', study, 'state', 'engine'))
  local shardQueue, leadQueue = '${KEYS.shardQueue('')}' .. (engine or ''), '${KEYS.leadQueue('')}' .. (engine or '')
  local function field(name) return redis.call('HGET', study, name) end
  local function isBatch(job) return string.find(job, '^${BATCH_JOB}') ~= nil end
  local function isComplete() return redis.call('HLEN', study .. ':results') >= tonumber(field('total')) end

  -- Jobs that are running find out by themselves that they are no longer wanted.
  local function dropJobs()
    for _, job in ipairs(redis.call('HKEYS', study .. ':jobs')) do
      dropJob(isBatch(job) and shardQueue or leadQueue, job)
    end
    redis.call('UNLINK', study .. ':jobs', study .. ':live')
  end

  -- Any change of state dismisses the study's driver. It starts with a removal, so a full Redis allows it.
  local function enter(next)
    redis.call('HDEL', study, 'driver', 'drivenUntil', 'liveDone', 'livePlanned', 'secondsLeft')
    dropJobs()
    if state then redis.call('ZREM', '${KEYS.studiesIn('')}' .. state, id) end
    if state == 'running' then redis.call('HINCRBY', study, 'elapsed', now() - field('since')) end
    redis.call('HSET', study, 'state', next, 'since', now())
    redis.call('ZADD', '${KEYS.studiesIn('')}' .. next, now(), id)
    redis.pcall('PUBLISH', '${CHANNELS.studies}', id)
    state = next
  end

  local function releaseAll(keepFailed)
    for _, holder in ipairs(redis.call('SMEMBERS', study .. ':holders')) do
      local failed = holder == '${SHARED}' and redis.call('EXISTS', study .. ':failed')
        or redis.call('SISMEMBER', study .. ':failed', holder)
      if not (keepFailed and failed == 1) then release(id, holder) end
    end
  end

  local function finish(error)
    enter((error or redis.call('EXISTS', study .. ':failed') == 1) and 'failed' or 'done')
    if error then redis.call('HSET', study, 'error', error) end
    releaseAll(true)
  end
`;

/** A script whose ARGV[1] is a study's id. */
export const studyScript = <Reply>(lua: string): ReturnType<typeof script<Reply>> => script<Reply>(PRELUDE + lua);
