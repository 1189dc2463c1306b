// Tells a study that kills workers from one whose workers were killed. A job whose worker died is a suspect, and is
// tried again with nothing beside it; only a death during such a trial is held against it.
import { KEYS } from './keys.js';
import { script, type Redis } from './redis.js';
import { studyScript } from './study-lua.js';

/** A study's jobs on trial at once. Each may cost a worker; the others wait, and let healthy work past. */
const MOST_TRIALS = 3;

/** Deaths on trial that stop a study, besides those of its worst job, which fails only its own scenario. */
const MOST_FURTHER_DEATHS = 2;

/** Once a suspect has finished, its study's other first suspects run freely for so long: their machines were to blame. */
const CLEARED_MILLISECONDS = 60_000;

const STOPPED =
  'several of its jobs have killed their workers, so it was stopped to spare the cluster; ' +
  'give workers more memory or fewer threads, and rerun it';

// Takes a job, the workers that have died with it, those that died on trial, and the reason for stopping.
const CHARGE = studyScript<Hearing>(`
  local job, deaths, onTrial = ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4])
  if state ~= 'running' then return 'trial' end
  if onTrial > 0 then redis.call('DEL', study .. ':cleared') end
  if deaths == 1 and redis.call('EXISTS', study .. ':cleared') == 1 then return 'free' end

  local suspects, trials, total, worst = redis.call('HGETALL', study .. ':suspects'), 0, onTrial, onTrial
  for i = 1, #suspects, 2 do
    if suspects[i] ~= job then
      local data, finishedOn = unpack(redis.call('HMGET', shardQueue .. ':' .. suspects[i], 'data', 'finishedOn'))
      if data and not finishedOn then trials = trials + 1 end
      total, worst = total + suspects[i + 1], math.max(worst, tonumber(suspects[i + 1]))
    end
  end
  if total - worst >= ${MOST_FURTHER_DEATHS} then
    finish(ARGV[5])
    return 'stopped'
  end
  if trials >= ${MOST_TRIALS} and redis.call('HEXISTS', study .. ':suspects', job) == 0 then return 'wait' end
  redis.call('HSET', study .. ':suspects', job, onTrial)
  return 'trial'`);

const ACQUIT = script(`
  if redis.call('HDEL', ARGV[1], ARGV[3]) == 1 then redis.call('SET', ARGV[2], 1, 'PX', ${CLEARED_MILLISECONDS}) end`);

/** What is to become of a suspect: it runs as any job, runs alone, waits its turn, or has just stopped its study. */
export type Hearing = 'free' | 'trial' | 'wait' | 'stopped';

export function charge(redis: Redis, study: string, job: string, deaths: number, onTrial: number): Promise<Hearing> {
  return CHARGE(redis, study, job, deaths, onTrial, STOPPED);
}

/** For a suspect that has run to its end. */
export async function acquit(redis: Redis, study: string, job: string): Promise<void> {
  await ACQUIT(redis, KEYS.part(study, 'suspects'), KEYS.part(study, 'cleared'), job);
}
