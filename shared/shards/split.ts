import { PricingError } from '../errors.js';
import { tabulate } from '../numerics/elementary.js';
import type { PathRange, Stream } from '../paths/random.js';

/** Work is counted in nanoseconds of one core, by fixed rules rather than by a clock, so that plans repeat exactly. */
export const SECOND = 1e9;

/** The shards that a job is cut into where it is long enough: the most cores that one of its stages can use. */
const SPREAD = 64;

/**
 * Cuts a stream's first `count` paths into shards of equal work. Small jobs get short shards, so that they still
 * share out well, and large ones longer shards, so that they stay few.
 */
export function splitPaths(
  { seed, stage }: Stream,
  count: number,
  pathCost: number,
  shortest = 0.1 * SECOND,
): PathRange[] {
  const work = count * pathCost;
  // No paths at all would pass for a price of exactly 0.
  if (!Number.isFinite(work)) throw new PricingError(`the plan for the ${stage} paths came to no finite number`);
  const perShard = Math.max(shortest, Math.min(work / SPREAD, 1.5 * SECOND));
  // An even number, since two cores is the commonest small machine.
  const shards = work < 0.04 * SECOND ? 1 : 2 * Math.ceil(work / perShard / 2);
  const grain = count / shards >= 1024 ? 512 : 1;
  const edge = (i: number): number => (i === shards ? count : Math.round((count * i) / shards / grain) * grain);
  return tabulate(shards, (i) => ({ seed, stage, first: edge(i), count: edge(i + 1) - edge(i) })).filter(
    (range) => range.count > 0,
  );
}
