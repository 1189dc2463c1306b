import { KEYS } from './keys.js';
import { messageOf } from './log.js';
import { isOutOfMemory, script, type Redis } from './redis.js';

/** In bytes; a limit of 0 is none. */
export interface Memory {
  readonly used: number;
  readonly limit: number;
}

const withoutInfo = new WeakSet<Redis>();

/** A section of INFO by field, or nothing where the user may not ask for it. */
export async function readInfo(redis: Redis, section: string): Promise<Record<string, string> | undefined> {
  if (withoutInfo.has(redis)) return undefined;
  try {
    const lines = (await redis.info(section)).matchAll(/^(\w+):(\S*)/gm);
    return Object.fromEntries(Array.from(lines, ([, name, value]) => [name, value]));
  } catch (error) {
    if (!/^NOPERM|unknown command/.test(messageOf(error))) throw error;
    withoutInfo.add(redis);
    return undefined;
  }
}

export async function readMemory(redis: Redis): Promise<Memory | undefined> {
  const info = await readInfo(redis, 'memory');
  return info && { used: Number(info.used_memory), limit: Number(info.maxmemory ?? 0) };
}

/** Tries a write that changes nothing, which needs no special permission. It fails on a replica. */
export async function isFull(redis: Redis): Promise<boolean> {
  try {
    await redis.set(KEYS.probe, '', 'XX');
    return false;
  } catch (error) {
    if (isOutOfMemory(error)) return true;
    throw error;
  }
}

/** Whether this is a master that answers. One that is full still serves results and frees memory. */
export function isWritable(redis: Redis): Promise<boolean> {
  return isFull(redis).then(
    () => true,
    () => false,
  );
}

/** The share of Redis's limit that shards may fill it to. The rest is for results, and for what was not foreseen. */
const USABLE_SHARE = 0.75;

/** Milliseconds for which a shortage is known to all. It must outlast a coordinator's round. */
const SHORTAGE_LASTS = 2500;

// It starts with a removal, so a full Redis allows it.
const DECLARE_SHORTAGE = script(`
  redis.call('DEL', '${KEYS.shortage}')
  redis.call('SET', '${KEYS.shortage}', 1, 'PX', ${SHORTAGE_LASTS})`);

/** A Redis that is nearly full refuses a large value and passes `isFull`, so whoever was refused must tell the others. */
export async function declareShortage(redis: Redis): Promise<void> {
  await DECLARE_SHORTAGE(redis);
}

/** The bytes that shards may yet take: unbounded where there is no limit or it cannot be read, until a shortage. */
export async function readRoom(redis: Redis): Promise<{ readonly bytes: number; readonly isShort: boolean }> {
  const [memory, full, declared] = await Promise.all([readMemory(redis), isFull(redis), redis.exists(KEYS.shortage)]);
  const isShort = full || declared > 0;
  return { bytes: isShort ? 0 : memory?.limit ? USABLE_SHARE * memory.limit - memory.used : Infinity, isShort };
}
