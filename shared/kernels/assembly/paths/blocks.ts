// Moves paths within and between blocks. A block's state is a table of row addresses.
import { VECTOR, entry, mulAdd, span } from './lanes';

/** Lists, ascending, the paths whose flag is not 0, and returns how many there are. */
export function listFlagged(flags: usize, count: i32, list: usize): i32 {
  let to = list;
  for (let path = 0; path < count; path += 16, flags += 4 * VECTOR) {
    const low = i16x8.narrow_i32x4_s(isSet(flags), isSet(flags + 16));
    let set = i8x16.bitmask(i8x16.narrow_i16x8_s(low, i16x8.narrow_i32x4_s(isSet(flags + 32), isSet(flags + 48))));
    if (count - path < 16) set &= (1 << (count - path)) - 1;
    for (; set !== 0; set &= set - 1, to += 4) store<i32>(to, path + ctz(set));
  }
  return <i32>((to - list) >> 2);
}

/** How many of the flags are not 0. */
export function countFlagged(flags: usize, count: i32): i32 {
  let flagged = 0;
  let path = 0;
  for (; path + 4 <= count; path += 4) flagged += popcnt(i32x4.bitmask(isSet(flags + <usize>path * 4)));
  for (; path < count; path++) flagged += <i32>(load<f32>(flags + <usize>path * 4) !== 0);
  return flagged;
}

/** Adds to three float64: the paths on which both flags are not 0, and the sums of their amounts and of the squares. */
export function tally(first: usize, second: usize, amounts: usize, count: i32, sums: usize): void {
  let paths: f64 = 0,
    total: f64 = 0,
    squares: f64 = 0;
  for (let at: usize = 0; at < <usize>count * 4; at += 4) {
    const counts = load<f32>(first + at) * load<f32>(second + at) !== 0;
    const amount = select<f64>(load<f32>(amounts + at), 0, counts);
    paths += select<f64>(1, 0, counts);
    total += amount;
    squares += amount * amount;
  }
  store<f64>(sums, load<f64>(sums, 0) + paths, 0);
  store<f64>(sums, load<f64>(sums, 8) + total, 8);
  store<f64>(sums, load<f64>(sums, 16) + squares, 16);
}

function isSet(flags: usize): v128 {
  return f32x4.ne(v128.load(flags), f32x4.splat(0));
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

/**
 * Writes each listed path's cash plus reward to `outcomes`, and its reward alone to `paid`, at the place that its
 * `origins` row (int32) names. Returns how many of the rewards are not 0.
 */
export function payOut(
  cash: usize,
  rewards: usize,
  origins: usize,
  list: usize,
  listed: i32,
  outcomes: usize,
  paid: usize,
): i32 {
  let paying = 0;
  for (let i = 0; i < listed; i++) {
    const at = entry(list, i) * 4;
    const origin = load<usize>(origins + at) * 4;
    const reward = load<f32>(rewards + at);
    store<f32>(outcomes + origin, load<f32>(cash + at) + reward);
    store<f32>(paid + origin, reward);
    paying += <i32>(reward !== 0);
  }
  return paying;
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

/** Puts 0 in place of NaN and infinities, in `count` values rounded up to whole vectors. */
export function zeroNonFinite(row: usize, count: i32): void {
  for (let at = row, end = row + span(count); at < end; at += VECTOR) {
    const x = v128.load(at);
    v128.store(at, v128.and(x, f32x4.lt(f32x4.abs(x), f32x4.splat(Infinity))));
  }
}

/** Sets `count` values, rounded up to whole vectors. */
export function fill(row: usize, count: i32, value: f32): void {
  for (let at = row, end = row + span(count); at < end; at += VECTOR) v128.store(at, f32x4.splat(value));
}

export function copyRow(from: usize, to: usize, count: i32): void {
  for (let at: usize = 0, end = span(count); at < end; at += VECTOR) v128.store(to + at, v128.load(from + at));
}

/** Adds `factor` times one row to another. */
export function addMultiple(from: usize, factor: f32, to: usize, count: i32): void {
  for (let at: usize = 0, end = span(count); at < end; at += VECTOR) {
    v128.store(to + at, mulAdd(v128.load(from + at), f32x4.splat(factor), v128.load(to + at)));
  }
}

/** The same for `size` adjacent rows of each. If it `isFirst`, the totals start from 0. */
export function addMultiples(
  from: usize,
  factor: f32,
  to: usize,
  size: i32,
  stride: usize,
  isFirst: bool,
  count: i32,
): void {
  for (; size > 0; size--, from += stride, to += stride) {
    if (isFirst) fill(to, count, 0);
    addMultiple(from, factor, to, count);
  }
}
