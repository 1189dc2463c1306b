// Every change to a study, each as one step in Redis. All are safe to send twice. ARGV[1] is the study's id.
import { CHANNELS, KEYS } from './keys.js';
import { script } from './redis.js';
import { RELEASE, SHARED } from './shard-store.js';

const PRELUDE = `${RELEASE}
  local id = ARGV[1]
  local study = '${KEYS.study('')}' .. id
  local state = redis.call('HGET', study, 'state')
  local function field(name) return redis.call('HGET', study, name) end
  local function drivenBy(driver) return state == 'running' and field('driver') == driver end

  -- Any change of state dismisses the study's driver. It starts with a removal, so a full Redis allows it.
  local function enter(next)
    redis.call('HDEL', study, 'driver', 'drivenUntil', 'liveDone', 'livePlanned')
    if state then redis.call('ZREM', '${KEYS.studiesIn('')}' .. state, id) end
    if state == 'running' then redis.call('HINCRBY', study, 'elapsed', now() - field('since')) end
    redis.call('HSET', study, 'state', next, 'since', now())
    redis.call('ZADD', '${KEYS.studiesIn('')}' .. next, now(), id)
    redis.call('PUBLISH', '${CHANNELS.studies}', id)
  end

  local function releaseAll(keepFailed)
    for _, holder in ipairs(redis.call('SMEMBERS', study .. ':holders')) do
      local failed = holder == '${SHARED}' and redis.call('EXISTS', study .. ':failed')
        or redis.call('SISMEMBER', study .. ':failed', holder)
      if not (keepFailed and failed == 1) then release(id, holder) end
    end
  end

  local function rerun()
    local failed = redis.call('SMEMBERS', study .. ':failed')
    for _, index in ipairs(failed) do redis.call('HDEL', study .. ':results', index) end
    redis.call('DEL', study .. ':failed', study .. ':failures')
    redis.call('HDEL', study, 'error')
    local complete = redis.call('HLEN', study .. ':results') >= tonumber(field('total'))
    if #failed > 0 or state ~= 'running' then enter(complete and 'done' or 'running') end
  end
`;

const change = <Reply>(lua: string): ReturnType<typeof script<Reply>> => script<Reply>(PRELUDE + lua);

/** Takes the source, the outline, then the fields. Storing them again mends any damage. */
export const SUBMIT = change(`
  redis.call('SET', study .. ':source', ARGV[2])
  redis.call('SET', study .. ':outline', ARGV[3])
  if state then return rerun() end
  redis.call('HSET', study, 'submittedAt', now(), unpack(ARGV, 4))
  redis.call('ZADD', '${KEYS.studies}', now(), id)
  enter('running')`);

export const RERUN = change(`if state then rerun() end`);

export const CANCEL = change(`
  if state ~= 'running' then return end
  enter('cancelled')
  releaseAll(true)`);

/** With ARGV[2], only a study that has been left alone for so many milliseconds. Gives 1 if it deleted. */
export const DELETE = change<number>(`
  local touched = math.max(tonumber(field('since') or 0), tonumber(field('drivenUntil') or 0))
  if ARGV[2] and now() - touched < tonumber(ARGV[2]) then return 0 end
  releaseAll(false)
  for _, part in ipairs({ '', ':source', ':outline', ':results', ':failed', ':failures' }) do
    redis.call('UNLINK', study .. part)
  end
  for _, list in ipairs({ '', ':running', ':done', ':failed', ':cancelled' }) do
    redis.call('ZREM', '${KEYS.studies}' .. list, id)
  end
  redis.call('PUBLISH', '${CHANNELS.studies}', id)
  return state and 1 or 0`);

/** Takes scenarios' indices and the damaged values that were read for them. */
export const FORGET = change(`
  if not state then return end
  for i = 2, #ARGV, 2 do
    if (redis.pcall('HGET', study .. ':results', ARGV[i]) or '') == ARGV[i + 1] then
      redis.call('HDEL', study .. ':results', ARGV[i])
      redis.call('SREM', study .. ':failed', ARGV[i])
    end
  end
  if state ~= 'cancelled' and not field('error') then enter('running') end`);

/** Takes a driver, its engine, and the lease's milliseconds. Gives 1 if the study is now that driver's. */
export const CLAIM = change<number>(`
  if state ~= 'running' or field('engine') ~= ARGV[3] then return 0 end
  if tonumber(field('drivenUntil') or 0) > now() and not drivenBy(ARGV[2]) then return 0 end
  redis.call('HDEL', study, 'liveDone', 'livePlanned')
  redis.call('HSET', study, 'driver', ARGV[2], 'drivenUntil', now() + ARGV[4])
  return 1`);

// The rest take a driver as ARGV[2], and do nothing and give 0 unless the study is still that driver's.
const asDriver = (lua: string): ReturnType<typeof script<number>> =>
  change<number>(`if not drivenBy(ARGV[2]) then return 0 end\n${lua}\nreturn 1`);

/** Takes the lease's milliseconds, and the shards done and planned in scenarios that are in progress. */
export const RENEW = asDriver(`
  redis.call('HDEL', study, 'drivenUntil')
  redis.call('HSET', study, 'drivenUntil', now() + ARGV[3], 'liveDone', ARGV[4], 'livePlanned', ARGV[5])`);

/** Takes a scenario's index, its result, its status, its shards, and any that failed. */
export const RECORD = asDriver(`
  local index = ARGV[3]
  if ARGV[5] == 'done' then release(id, index) end
  if redis.call('HSETNX', study .. ':results', index, ARGV[4]) == 0 then return 1 end
  if ARGV[5] == 'done' then
    redis.call('HINCRBY', study, 'shards', ARGV[6])
    for _, live in ipairs({ 'liveDone', 'livePlanned' }) do
      redis.call('HSET', study, live, math.max((field(live) or 0) - ARGV[6], 0))
    end
  else
    redis.call('SADD', study .. ':failed', index)
    if ARGV[7] then redis.call('HSET', study .. ':failures', index, ARGV[7]) end
  end`);

/** With ARGV[3], fails the study for that reason. A study that still lacks a result goes round again. */
export const FINISH = asDriver(`
  if not ARGV[3] and redis.call('HLEN', study .. ':results') < tonumber(field('total')) then
    enter('running')
    return 1
  end
  enter((ARGV[3] or redis.call('EXISTS', study .. ':failed') == 1) and 'failed' or 'done')
  if ARGV[3] then redis.call('HSET', study, 'error', ARGV[3]) end
  releaseAll(true)`);
