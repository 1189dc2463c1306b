// The workers that are connected. Each signs in again and again, and drops off when it stops.
import { KEYS } from './keys.js';
import { script, type Redis } from './redis.js';

export interface WorkerInfo {
  readonly name: string;
  readonly engine: string;
  readonly threads: number;
  /** Threads that were computing when it last signed in. */
  readonly busy: number;
}

const SIGN_IN = script(`
  redis.call('HDEL', '${KEYS.workers}', ARGV[1])
  redis.call('HSET', '${KEYS.workers}', ARGV[1], string.format('%d %s', now() + ARGV[2], ARGV[3]))`);

const READ = script<string[]>(`
  local all, present, time = redis.call('HGETALL', '${KEYS.workers}'), {}, now()
  for i = 1, #all, 2 do
    local expiry, info = string.match(all[i + 1], '^(%d+) (.*)$')
    if expiry and tonumber(expiry) > time then table.insert(present, info)
    else redis.call('HDEL', '${KEYS.workers}', all[i]) end
  end
  return present`);

export async function signIn(redis: Redis, worker: WorkerInfo, forMilliseconds: number): Promise<void> {
  await SIGN_IN(redis, worker.name, Math.ceil(forMilliseconds), JSON.stringify(worker));
}

export async function signOut(redis: Redis, name: string): Promise<void> {
  await redis.hdel(KEYS.workers, name);
}

export async function readRoster(redis: Redis): Promise<WorkerInfo[]> {
  const workers: WorkerInfo[] = (await READ(redis)).map((info) => JSON.parse(info));
  return workers.sort((a, b) => a.name.localeCompare(b.name));
}
