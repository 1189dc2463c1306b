import { VECTOR, span, splat } from './lanes';

/**
 * Adds a row of values to a sliding maximum, or minimum where `sign` is −1, in constant time on average (van Herk,
 * 1992). The state is `length + 2` adjacent rows that start at −infinity: the result, the best of the current lap,
 * and a ring that holds this lap's values before `position` and the last lap's best-to-the-end after it.
 */
export function slide(
  state: usize,
  stride: usize,
  length: i32,
  position: i32,
  values: usize,
  sign: f32,
  count: i32,
): void {
  const flip = v128.and(splat(sign), i32x4.splat(0x80000000));
  const lap = state + stride;
  const ring = lap + stride;
  const slot = ring + <usize>position * stride;
  const lapEnds = position === length - 1;
  const end = span(count);
  for (let at: usize = 0; at < end; at += VECTOR) {
    const value = v128.xor(v128.load(values + at), flip);
    const best = position === 0 ? value : f32x4.pmax(v128.load(lap + at), value);
    v128.store(lap + at, best);
    v128.store(slot + at, value);
    v128.store(state + at, v128.xor(lapEnds ? best : f32x4.pmax(best, v128.load(slot + stride + at)), flip));
  }
  if (!lapEnds) return;
  for (let row = slot - stride; row > ring; row -= stride) {
    for (let at = row; at < row + end; at += VECTOR) v128.store(at, f32x4.pmax(v128.load(at), v128.load(at + stride)));
  }
}
