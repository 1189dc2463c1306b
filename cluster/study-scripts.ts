// The changes that users and coordinators make to a study as a whole. ARGV[1] is its id.
import { CHANNELS, FORMAT, KEYS, STUDY_PARTS } from './keys.js';
import { STUDY_STATES } from './status.js';
import { studyScript } from './study-lua.js';

const luaList = (names: readonly string[]): string => `{ '', ${names.map((name) => `':${name}'`).join(', ')} }`;

const RESTARTS = `
  -- Gives whether any scenario had failed.
  local function forgetFailures()
    local failed = redis.call('SMEMBERS', study .. ':failed')
    for _, index in ipairs(failed) do redis.call('HDEL', study .. ':results', index) end
    redis.call('DEL', study .. ':failed', study .. ':failures', study .. ':suspects')
    redis.call('HDEL', study, 'error')
    return #failed > 0
  end

  -- Finished scenarios stay. Shards do not, since no other engine can use them.
  local function passTo(nextEngine, nextVersion)
    enter('running')
    releaseAll(false)
    local earlier = cjson.decode(field('earlierEngines') or '[]')
    local finished = redis.call('HLEN', study .. ':results') - redis.call('SCARD', study .. ':failed')
    for _, other in ipairs(earlier) do finished = finished - other.scenarios end
    table.insert(earlier, { version = field('version'), engine = engine, scenarios = math.max(finished, 0) })
    redis.call('HSET', study, 'engine', nextEngine, 'version', nextVersion, 'format', ${FORMAT},
      'earlierEngines', cjson.encode(earlier))
  end
`;

/** Takes the source, the outline, a priority or '', then the fields. Storing them again mends any damage. */
export const SUBMIT = studyScript(`${RESTARTS}
  redis.call('SET', study .. ':source', ARGV[2])
  redis.call('SET', study .. ':outline', ARGV[3])
  local isReordered = ARGV[4] ~= '' and ARGV[4] ~= (field('priority') or '0')
  if isReordered then redis.call('HSET', study, 'priority', ARGV[4]) end
  if not state then
    redis.call('HSET', study, 'submittedAt', now(), unpack(ARGV, 5))
    redis.call('ZADD', '${KEYS.studies}', now(), id)
    return enter('running')
  end
  local hadFailed = forgetFailures()
  if state == 'paused' then return end
  if hadFailed or isReordered or state ~= 'running' then enter(isComplete() and 'done' or 'running') end`);

/** Takes the engine and the release that are to run it. */
export const RERUN = studyScript(`${RESTARTS}
  if not state then return end
  local hadFailed = forgetFailures()
  if engine ~= ARGV[2] and not isComplete() then return passTo(ARGV[2], ARGV[3]) end
  if hadFailed or state ~= 'running' then enter(isComplete() and 'done' or 'running') end`);

/** Takes the same. Gives 1 if the study is now that engine's. */
export const ADOPT = studyScript<number>(`${RESTARTS}
  if state ~= 'running' or engine == ARGV[2] or tonumber(field('drivenUntil') or 0) > now() then return 0 end
  passTo(ARGV[2], ARGV[3])
  return 1`);

export const PAUSE = studyScript(`if state == 'running' then enter('paused') end`);

export const RESUME = studyScript(`if state == 'paused' then enter('running') end`);

export const CANCEL = studyScript(`
  if state ~= 'running' and state ~= 'paused' then return end
  enter('cancelled')
  releaseAll(true)`);

/** Takes the engine that found the fault, and the reason. */
export const STOP = studyScript(`if state == 'running' and engine == ARGV[2] then finish(ARGV[3]) end`);

/** With ARGV[2], only a study that ended so many milliseconds ago. Gives 1 if it deleted. */
export const DELETE = studyScript<number>(`
  local isWaiting = state == 'running' or state == 'paused'
  if ARGV[2] and (isWaiting or now() - tonumber(field('since') or 0) < tonumber(ARGV[2])) then return 0 end
  dropJobs()
  releaseAll(false)
  for _, part in ipairs(${luaList(STUDY_PARTS)}) do redis.call('UNLINK', study .. part) end
  for _, list in ipairs(${luaList(STUDY_STATES)}) do redis.call('ZREM', '${KEYS.studies}' .. list, id) end
  redis.pcall('PUBLISH', '${CHANNELS.studies}', id)
  return state and 1 or 0`);

/** Takes scenarios' indices and the damaged values that were read for them. */
export const FORGET = studyScript(`
  if not state then return end
  for i = 2, #ARGV, 2 do
    if (redis.pcall('HGET', study .. ':results', ARGV[i]) or '') == ARGV[i + 1] then
      redis.call('HDEL', study .. ':results', ARGV[i])
      redis.call('SREM', study .. ':failed', ARGV[i])
    end
  end
  if state ~= 'cancelled' and state ~= 'paused' and not field('error') then enter('running') end`);
