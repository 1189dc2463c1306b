// Sums over legs that must all pass a level. With z a leg's standard deviations to spare, its hazard is φ(z) / Φ(z),
// the slope of ln Φ, and its bend is how fast that falls.
import { VECTOR, add, mul, mulAdd, span, splat, sub } from './lanes';

/**
 * With t = max(`SAFE` − z, 0), the hazard is about t³ / (t² + `LINEAR` t + `CONSTANT`), and −ln Φ about the hazard
 * times a line in t and itself. Both were fitted for z from −5, and are within 0.12.
 */
const SAFE: f32 = 3.1;
const LINEAR: f32 = 1.6;
const CONSTANT: f32 = 22.5;

function minusLogChance(t: v128, hazard: v128): v128 {
  return mul(hazard, mulAdd(t, splat(0.147), mulAdd(hazard, splat(0.29), splat(0.17))));
}

/**
 * `legs` is three groups of `size` adjacent rows, and `point` is three rows; z = haste × (margin − excess) × precision
 * + trend / haste + lift. Writes `size` hazards and as many bends to `terms`, and to `sums` ten rows: Σ −ln Φ; Σ hazard
 * times 1, p and g; and Σ bend times 1, p, g, p², p g and g², where p is the precision and g is z's slope by ln haste.
 */
export function hazardSums(
  legs: usize,
  size: i32,
  point: usize,
  stride: usize,
  count: i32,
  terms: usize,
  sums: usize,
): void {
  const end = span(count);
  const group = <usize>size * stride;
  let at: usize = 0;
  do {
    const excess = v128.load(point + at);
    const haste = v128.load(point + stride + at);
    const room = sub(splat(SAFE), v128.load(point + 2 * stride + at));
    const perHaste = f32x4.div(splat(1), haste);
    let logs = splat(0);
    let h = logs,
      hp = logs,
      hg = logs;
    let b = logs,
      bp = logs,
      bg = logs,
      bpp = logs,
      bpg = logs,
      bgg = logs;
    let place = at;
    let left = size;
    do {
      const p = v128.load(legs + group + place);
      const ofMargin = mul(sub(v128.load(legs + place), excess), mul(p, haste));
      const ofTrend = mul(v128.load(legs + 2 * group + place), perHaste);
      const g = sub(ofMargin, ofTrend);
      const t = f32x4.pmax(splat(0), sub(room, add(ofMargin, ofTrend)));
      const square = mul(t, t);
      const perBelow = f32x4.div(splat(1), add(square, mulAdd(t, splat(LINEAR), splat(CONSTANT))));
      const share = mul(square, perBelow);
      const hazard = mul(t, share);
      const bend = mul(share, sub(splat(3), mul(mul(t, perBelow), mulAdd(t, splat(2), splat(LINEAR)))));
      v128.store(terms + place, hazard);
      v128.store(terms + group + place, bend);
      logs = add(logs, minusLogChance(t, hazard));
      h = add(h, hazard);
      hp = mulAdd(hazard, p, hp);
      hg = mulAdd(hazard, g, hg);
      const byP = mul(bend, p);
      const byG = mul(bend, g);
      b = add(b, bend);
      bp = add(bp, byP);
      bg = add(bg, byG);
      bpp = mulAdd(byP, p, bpp);
      bpg = mulAdd(byP, g, bpg);
      bgg = mulAdd(byG, g, bgg);
      place += stride;
    } while (--left > 0);
    const to = sums + at;
    v128.store(to, logs);
    v128.store(to + stride, h);
    v128.store(to + 2 * stride, hp);
    v128.store(to + 3 * stride, hg);
    v128.store(to + 4 * stride, b);
    v128.store(to + 5 * stride, bp);
    v128.store(to + 6 * stride, bg);
    v128.store(to + 7 * stride, bpp);
    v128.store(to + 8 * stride, bpg);
    v128.store(to + 9 * stride, bgg);
  } while ((at += VECTOR) < end);
}
