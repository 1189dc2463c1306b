import { LRUCache } from 'lru-cache';
import type { Executor, Shard } from '../shared/shards/shard.js';
import { cacheSettings, DiskCache, type CacheSettings } from './reuse-disk.js';

/** Holds the largest matrix with room to spare, so that a sweep reuses it even without a disk. */
const MEMORY_BYTES = 256 * 1024 * 1024;

/** A shard that is being fetched or computed, and the number of scenarios that wait for it. */
interface Flight {
  readonly result: Promise<Uint8Array>;
  readonly controller: AbortController;
  waiting: number;
}

/**
 * Wraps the local executor so that `reusable` shards are computed once: those who ask at the same time share the
 * work, and later ones find it in memory or on disk. The work stops only when all who wait for it have aborted.
 */
export function withReuse(executor: Executor, settings?: CacheSettings): Executor {
  const recent = new LRUCache<string, Uint8Array>({
    maxSize: MEMORY_BYTES,
    sizeCalculation: ({ length }) => length + 1,
  });
  const flights = new Map<string, Flight>();
  let disk: DiskCache | undefined;

  async function obtain(shard: Shard, signal: AbortSignal): Promise<Uint8Array> {
    disk ??= new DiskCache(settings ?? cacheSettings());
    let result = await disk.read(shard.id);
    if (!result) {
      signal.throwIfAborted();
      result = await executor.execute(shard, signal);
      await disk.write(shard.id, result);
    }
    recent.set(shard.id, result);
    return result;
  }

  function launch(shard: Shard): Flight {
    const controller = new AbortController();
    const flight = { result: obtain(shard, controller.signal), controller, waiting: 0 };
    flights.set(shard.id, flight);
    return flight;
  }

  async function share(shard: Shard, signal: AbortSignal): Promise<Uint8Array> {
    signal.throwIfAborted();
    const known = recent.get(shard.id);
    if (known) return known;
    const flight = flights.get(shard.id) ?? launch(shard);
    let leave = (): void => undefined;
    flight.waiting++;
    try {
      return await new Promise((resolve, reject) => {
        leave = () => reject(signal.reason);
        signal.addEventListener('abort', leave);
        flight.result.then(resolve, reject);
      });
    } finally {
      signal.removeEventListener('abort', leave);
      if (--flight.waiting === 0) {
        flights.delete(shard.id);
        flight.controller.abort(signal.reason);
      }
    }
  }

  return { execute: (shard, signal) => (shard.reusable ? share(shard, signal) : executor.execute(shard, signal)) };
}
