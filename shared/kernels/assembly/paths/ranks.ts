import { VECTOR, entry, span, splat } from './lanes';

/** A ranked value gives up its ten lowest bits to its row's number, so there are at most 1,024 rows. */
const INDEX_BITS = 1023;

/**
 * Finds the four largest of `size` rows, or the smallest where `sign` is −1. Writes their values, good to 1e-4, to the
 * first four rows of `outputs` and their row numbers to the next four. Places beyond `size` are left unspecified.
 */
export function rankFour(rows: usize, size: i32, sign: f32, count: i32, outputs: usize): void {
  const flip = v128.and(splat(sign), i32x4.splat(0x80000000));
  const mask = i32x4.splat(INDEX_BITS);
  const keep = v128.not(mask);
  const one = i32x4.splat(1);
  for (let at: usize = 0, end = span(count); at < end; at += VECTOR) {
    let first = splat(-Infinity),
      second = first,
      third = first,
      fourth = first;
    // Both the number and the sign go in with one exclusive or.
    let tag = flip;
    for (let i = 0; i < size; i++, tag = i32x4.add(tag, one)) {
      const key = v128.xor(v128.and(v128.load(entry(rows, i) + at), keep), tag);
      fourth = f32x4.pmax(fourth, f32x4.pmin(third, key));
      third = f32x4.pmax(third, f32x4.pmin(second, key));
      second = f32x4.pmax(second, f32x4.pmin(first, key));
      first = f32x4.pmax(first, key);
    }
    writeRank(outputs, 0, at, v128.xor(first, flip), mask);
    writeRank(outputs, 1, at, v128.xor(second, flip), mask);
    writeRank(outputs, 2, at, v128.xor(third, flip), mask);
    writeRank(outputs, 3, at, v128.xor(fourth, flip), mask);
  }
}

function writeRank(outputs: usize, place: i32, at: usize, key: v128, mask: v128): void {
  v128.store(entry(outputs, place) + at, v128.andnot(key, mask));
  v128.store(entry(outputs, 4 + place) + at, f32x4.convert_i32x4_s(v128.and(key, mask)));
}
