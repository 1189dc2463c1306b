import { PricingError } from '../errors.js';
import { tabulate } from '../numerics/elementary.js';
import type { PathRange, Stream } from '../paths/random.js';

/** Work is counted in nanoseconds of one core, by fixed rules rather than by a clock, so that plans repeat exactly. */
export const SECOND = 1e9;

/** What one shard's result may take, roughly. */
export const MOST_RESULT_BYTES = 8 * 1024 * 1024;

/** Shorter shards would share out better, and spend more of their time on the way. */
const SHORTEST = 0.1 * SECOND;

/**
 * The shards that a job is cut into where it is long enough, and so the most cores that it can use. A job that asks for
 * longer shards than usual has costly ones, such as those that return bulky sums, and gets fewer.
 */
const SPREAD = { usual: 64, costly: 32 };

/**
 * Cuts a stream's first `count` paths into shards of equal work. Small jobs get short shards, so that they still
 * share out well, and large ones longer shards, so that they stay few.
 */
export function splitPaths({ seed, stage }: Stream, count: number, pathCost: number, shortest = SHORTEST): PathRange[] {
  const work = count * pathCost;
  // No paths at all would pass for a price of exactly 0.
  if (!Number.isFinite(work)) throw new PricingError(`the plan for the ${stage} paths came to no finite number`);
  const spread = shortest > SHORTEST ? SPREAD.costly : SPREAD.usual;
  const perShard = Math.max(shortest, Math.min(work / spread, 1.5 * SECOND));
  // Whole rounds, so that no core waits for a last few: of two, the commonest small machine, or of the whole spread.
  const round = work > spread * perShard ? spread : 2;
  const shards = work < 0.04 * SECOND ? 1 : round * Math.ceil(work / perShard / round);
  const grain = count / shards >= 1024 ? 512 : 1;
  const edge = (i: number): number => (i === shards ? count : Math.round((count * i) / shards / grain) * grain);
  return tabulate(shards, (i) => ({ seed, stage, first: edge(i), count: edge(i + 1) - edge(i) })).filter(
    (range) => range.count > 0,
  );
}
