// Sums over legs that must all pass a level. With z a leg's standard deviations to spare, its hazard is φ(z) / Φ(z),
// the slope of ln Φ, and its bend is how fast that falls.
import { HAZARD_WORK_BYTES } from '../../layouts';
import { VECTOR, add, mul, mulAdd, span, splat, sub } from './lanes';

/**
 * With t = max(`SAFE` − z, 0), the hazard is about t³ / (t² + `LINEAR` t + `CONSTANT`), and −ln Φ about the hazard
 * times a line in t and itself. Both were fitted for z from −5, and are within 0.12.
 */
const SAFE: f32 = 3.1;
const LINEAR: f32 = 1.6;
const CONSTANT: f32 = 22.5;

/** Where a leg's vectors lie in its `HAZARD_WORK_BYTES`. One pass over the legs would run out of registers. */
const T: usize = 0;
const P: usize = 16;
const G: usize = 32;
const HAZARD: usize = 48;
const BEND: usize = 64;

function placeLegs(legs: usize, point: usize, stride: usize, group: usize, work: usize, end: usize): void {
  const excess = v128.load(point);
  const haste = v128.load(point + stride);
  const room = sub(splat(SAFE), v128.load(point + 2 * stride));
  const perHaste = f32x4.div(splat(1), haste);
  do {
    const p = v128.load(legs + group);
    const ofMargin = mul(sub(v128.load(legs), excess), mul(p, haste));
    const ofTrend = mul(v128.load(legs + 2 * group), perHaste);
    v128.store(work, f32x4.pmax(splat(0), sub(room, add(ofMargin, ofTrend))), T);
    v128.store(work, p, P);
    v128.store(work, sub(ofMargin, ofTrend), G);
    legs += stride;
  } while ((work += HAZARD_WORK_BYTES) < end);
}

function findHazards(work: usize, end: usize): void {
  do {
    const t = v128.load(work, T);
    const square = mul(t, t);
    const perBelow = f32x4.div(splat(1), add(square, mulAdd(t, splat(LINEAR), splat(CONSTANT))));
    const share = mul(square, perBelow);
    v128.store(work, mul(t, share), HAZARD);
    v128.store(work, mul(share, sub(splat(3), mul(mul(t, perBelow), add(add(t, t), splat(LINEAR))))), BEND);
  } while ((work += HAZARD_WORK_BYTES) < end);
}

function sumOverLegs(work: usize, end: usize, sums: usize, stride: usize): void {
  let h = splat(0),
    hp = h,
    hg = h;
  let b = h,
    bp = h,
    bg = h,
    bpp = h,
    bpg = h,
    bgg = h;
  do {
    const p = v128.load(work, P);
    const g = v128.load(work, G);
    const hazard = v128.load(work, HAZARD);
    h = add(h, hazard);
    hp = mulAdd(hazard, p, hp);
    hg = mulAdd(hazard, g, hg);
    const bend = v128.load(work, BEND);
    const byP = mul(bend, p);
    const byG = mul(bend, g);
    b = add(b, bend);
    bp = add(bp, byP);
    bg = add(bg, byG);
    bpp = mulAdd(byP, p, bpp);
    bpg = mulAdd(byP, g, bpg);
    bgg = mulAdd(byG, g, bgg);
  } while ((work += HAZARD_WORK_BYTES) < end);
  v128.store(sums, h);
  v128.store(sums + stride, hp);
  v128.store(sums + 2 * stride, hg);
  v128.store(sums + 3 * stride, b);
  v128.store(sums + 4 * stride, bp);
  v128.store(sums + 5 * stride, bg);
  v128.store(sums + 6 * stride, bpp);
  v128.store(sums + 7 * stride, bpg);
  v128.store(sums + 8 * stride, bgg);
}

function writeTerms(work: usize, end: usize, terms: usize, stride: usize, group: usize): void {
  let minusLogs = splat(0);
  do {
    const hazard = v128.load(work, HAZARD);
    const line = mulAdd(v128.load(work, T), splat(0.147), mulAdd(hazard, splat(0.29), splat(0.17)));
    minusLogs = add(minusLogs, mul(hazard, line));
    v128.store(terms, hazard);
    v128.store(terms + group, v128.load(work, BEND));
    terms += stride;
  } while ((work += HAZARD_WORK_BYTES) < end);
  v128.store(terms + group, minusLogs);
}

/**
 * `legs` is three groups of `size` adjacent rows, and `point` is three rows; z = haste × (margin − excess) × precision
 * + trend / haste + lift. Writes nine rows to `sums`: Σ hazard times 1, p and g; and Σ bend times 1, p, g, p², p g and
 * g², where p is the precision and g is z's slope by ln haste. Unless `terms` is 0, its rows receive `size` hazards, as
 * many bends, and Σ −ln Φ.
 */
export function hazardSums(
  legs: usize,
  size: i32,
  point: usize,
  stride: usize,
  count: i32,
  terms: usize,
  sums: usize,
  work: usize,
): void {
  const end = span(count);
  const group = <usize>size * stride;
  const endOfWork = work + <usize>size * HAZARD_WORK_BYTES;
  let at: usize = 0;
  do {
    placeLegs(legs + at, point + at, stride, group, work, endOfWork);
    findHazards(work, endOfWork);
    sumOverLegs(work, endOfWork, sums + at, stride);
    if (terms) writeTerms(work, endOfWork, terms + at, stride, group);
  } while ((at += VECTOR) < end);
}
