// Kernels of the methods that bin paths. A row of bins holds int32.
import { VECTOR, span } from './lanes';

/** Four entries of a float32 table. */
function entriesAt(table: usize, indices: v128): v128 {
  const from = i32x4.add(i32x4.shl(indices, 2), i32x4.splat(<i32>table));
  let entries = v128.load32_zero(i32x4.extract_lane(from, 0));
  entries = v128.load32_lane(i32x4.extract_lane(from, 1), entries, 1);
  entries = v128.load32_lane(i32x4.extract_lane(from, 2), entries, 2);
  return v128.load32_lane(i32x4.extract_lane(from, 3), entries, 3);
}

/** Finds for each key the last of `size` bins whose floor is below it, or else bin 0. `floors` must not decrease. */
export function findBins(keys: usize, floors: usize, size: i32, count: i32, bins: usize): void {
  const end = span(count);
  memory.fill(bins, 0, end);
  // One round of bisection for all paths at a time, so that no load waits for the one before it.
  for (let left = size; left > 1; left -= left >> 1) {
    const half = i32x4.splat(left >> 1);
    const middles = floors + <usize>(left >> 1) * 4;
    for (let at: usize = 0; at < end; at += VECTOR) {
      const low = v128.load(bins + at);
      const above = f32x4.lt(entriesAt(middles, low), v128.load(keys + at));
      v128.store(bins + at, i32x4.add(low, v128.and(half, above)));
    }
  }
}

/** Gives each path its bin's entry in a float32 table. */
export function readByBin(bins: usize, table: usize, count: i32, output: usize): void {
  for (let at: usize = 0, end = span(count); at < end; at += VECTOR) {
    v128.store(output + at, entriesAt(table, v128.load(bins + at)));
  }
}
