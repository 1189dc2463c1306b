// A key holds a float32 above a point's index, so that keys are distinct and compare as integers.

export const KEY: usize = 8;

export function keyOf(value: f32, index: i32): i64 {
  const bits = reinterpret<i32>(value);
  return ((<i64>(bits ^ ((bits >> 31) >>> 1))) << 32) | (<i64>index);
}

export function indexAt(keys: usize, place: i32): i32 {
  return load<i32>(keys + <usize>place * KEY);
}

/** For values that are not negative. */
export function valueAt(keys: usize, place: i32): f32 {
  return load<f32>(keys + <usize>place * KEY, 4);
}

/** Splits the keys between two addresses about the median of three, without branches. Returns where that lands. */
function partition(from: usize, to: usize): usize {
  const last = to - KEY;
  const middle = from + (((to - from) >> 4) << 3);
  const a = load<i64>(from);
  const b = load<i64>(middle);
  const c = load<i64>(last);
  const pivot = max(min(a, b), min(max(a, b), c));
  store<i64>(pivot === a ? from : pivot === b ? middle : last, c);
  let split = from;
  for (let at = from; at < last; at += KEY) {
    const key = load<i64>(at);
    store<i64>(at, load<i64>(split));
    store<i64>(split, key);
    split += <usize>(key < pivot) * KEY;
  }
  store<i64>(last, load<i64>(split));
  store<i64>(split, pivot);
  return split;
}

/** Quicksort that goes only as far as to put the right keys at the addresses from `first` up to `end`. */
function order(from: usize, to: usize, first: usize, end: usize): void {
  while (to > from + KEY && from < end && to > first) {
    const split = partition(from, to);
    if (split > first && split > from + KEY) order(from, split, first, end);
    from = split + KEY;
  }
}

/** Sorts the `wanted` smallest of `count` keys to the front. */
export function sortSmallest(keys: usize, count: i32, wanted: i32): void {
  order(keys, keys + <usize>count * KEY, keys, keys + <usize>wanted * KEY);
}

/** Puts the key of a rank in its place, with the smaller ones before it. */
export function placeRank(keys: usize, count: i32, rank: i32): void {
  const place = keys + <usize>rank * KEY;
  order(keys, keys + <usize>count * KEY, place, place + KEY);
}
