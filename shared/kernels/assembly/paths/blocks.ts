// Moves paths within and between blocks. A block's state is a table of row addresses.
import { VECTOR, entry, span } from './lanes';

/** Lists, ascending, the paths whose flag is not 0, and returns how many there are. */
export function listFlagged(flags: usize, count: i32, list: usize): i32 {
  let found = 0;
  for (let path = 0; path < count; path += 4) {
    const set = i32x4.bitmask(f32x4.ne(v128.load(flags + <usize>path * 4), f32x4.splat(0)));
    if (set === 0) continue;
    for (let lane = 0; lane < 4; lane++) {
      store<i32>(list + <usize>found * 4, path + lane);
      found += (set >> lane) & (<i32>(path + lane < count));
    }
  }
  return found;
}

/** Removes the listed paths by moving the last ones into their places. */
export function dropPaths(rows: usize, rowCount: i32, count: i32, list: usize, listed: i32): void {
  for (let r = 0; r < rowCount; r++) {
    const row = entry(rows, r);
    let last = row + <usize>count * 4;
    for (let at = list + <usize>listed * 4; at > list;) {
      at -= 4;
      last -= 4;
      store<u32>(row + load<usize>(at) * 4, load<u32>(last));
    }
  }
}

/** Writes `copies` copies of one path from `place` on. Up to three paths after them are overwritten too. */
export function copyPath(from: usize, to: usize, rowCount: i32, path: i32, place: i32, copies: i32): void {
  for (let r = 0; r < rowCount; r++) {
    const value = v128.load32_splat(entry(from, r) + <usize>path * 4);
    const start = entry(to, r) + <usize>place * 4;
    for (let at = start, end = start + span(copies); at < end; at += VECTOR) v128.store(at, value);
  }
}

/** Writes each listed path's value to `results` at the place that its `origins` row (int32) names. */
export function scatter(values: usize, origins: usize, list: usize, listed: i32, results: usize): void {
  for (let i = 0; i < listed; i++) {
    const at = entry(list, i) * 4;
    store<u32>(results + load<usize>(origins + at) * 4, load<u32>(values + at));
  }
}

/** Counts the listed paths whose value is positive. */
export function countPositive(values: usize, list: usize, listed: i32): i32 {
  let found = 0;
  for (let i = 0; i < listed; i++) found += <i32>(load<f32>(values + entry(list, i) * 4) > 0);
  return found;
}

/** Whether any of `count` values is NaN or infinite. */
export function anyNonFinite(values: usize, count: i32): bool {
  let flags = i32x4.splat(0);
  let path = 0;
  for (; path + 4 <= count; path += 4) {
    const x = v128.load(values + <usize>path * 4);
    flags = v128.or(flags, f32x4.sub(x, x));
  }
  for (; path < count; path++) if (!isFinite(load<f32>(values + <usize>path * 4))) return true;
  return v128.any_true(flags);
}

/** Sets `count` values, rounded up to whole vectors. */
export function fill(row: usize, count: i32, value: f32): void {
  for (let at = row, end = row + span(count); at < end; at += VECTOR) v128.store(at, f32x4.splat(value));
}

export function copyRow(from: usize, to: usize, count: i32): void {
  for (let at: usize = 0, end = span(count); at < end; at += VECTOR) v128.store(to + at, v128.load(from + at));
}
