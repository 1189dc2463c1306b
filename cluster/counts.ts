// Events that workers see and coordinators' metrics report. They wait in Redis for whichever coordinator is scraped
// next, so a sum over coordinators counts each once.
import { KEYS } from './keys.js';
import { script, type Redis } from './redis.js';

/** A counter's name, and its labels' values. */
export type Counted = `shards ${string} ${'done' | 'cached' | 'failed'}` | `scenarios ${string}` | 'requeued';

const ADD = script(`for i = 1, #ARGV, 2 do redis.call('HINCRBY', '${KEYS.counts}', ARGV[i], ARGV[i + 1]) end`);

const TAKE = script<string[]>(`
  local counts = redis.call('HGETALL', '${KEYS.counts}')
  if #counts > 0 then redis.call('DEL', '${KEYS.counts}') end
  return counts`);

/** One worker's events since it last sent them. */
export class Counts {
  private readonly unsent = new Map<Counted, number>();

  constructor(private readonly redis: Redis) {}

  add(event: Counted, count = 1): void {
    this.unsent.set(event, (this.unsent.get(event) ?? 0) + count);
  }

  /** What Redis refuses is kept for the next time. */
  async send(): Promise<void> {
    const counts = [...this.unsent];
    this.unsent.clear();
    if (counts.length === 0) return;
    await ADD(this.redis, counts.flat()).catch(() => counts.forEach(([event, count]) => this.add(event, count)));
  }
}

export async function takeCounts(redis: Redis): Promise<[Counted, number][]> {
  const pairs = await TAKE(redis);
  return pairs.flatMap((name, i) => (i % 2 === 0 ? [[name as Counted, Number(pairs[i + 1])]] : []));
}
