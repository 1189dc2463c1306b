import { splitPaths } from '../../shards/split.js';

/** Cuts `count` items of `cost` nanoseconds each into ranges for shards. */
export function batchesOf(count: number, cost: number): { first: number; count: number }[] {
  return splitPaths({ seed: 0, stage: '' }, count, cost).map((range) => ({ first: range.first, count: range.count }));
}
