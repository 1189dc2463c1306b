// One explicit step of a lattice's values, which lie in columns of float32. A column's heights are a multiple of 8, and
// it has room for one more at each end.
import { VECTOR, add, entry, mul, mulAdd, splat } from './lanes';

/** Keeps values far out of the money clear of float32's slow, smallest numbers. */
const LEAST_VALUE: f32 = 1e-25;

function chance(chances: usize, index: i32): v128 {
  return v128.load32_splat(chances + <usize>index * 4);
}

/** What stays in a column: `chances` starts with those of keeping the height, and of each next one. */
function alongColumn(at: usize, chances: usize): v128 {
  return mulAdd(add(v128.load(at - 4), v128.load(at + 4)), chance(chances, 1), mul(v128.load(at), chance(chances, 0)));
}

/** Values go on straight beyond a column's ends. */
function extend(first: usize, last: usize): void {
  store<f32>(first - 4, 2 * load<f32>(first) - load<f32>(first + 4));
  store<f32>(last + 4, 2 * load<f32>(last) - load<f32>(last - 4));
}

/**
 * Writes to `earlier` the larger of each node's reward and the mean of its `later` values. For each column, `neighbours`
 * has the byte offsets of the columns that its `moves` lead to, up and down in turn, and `chances` goes on likewise.
 * Where prices jump, the node's entry in `landings` counts with the chance `ofJump`.
 * The reward is `ofLeader` × the column's entry in `leaders` × the height's in `growths`, less `ofStrike`.
 */
export function stepLattice(
  later: usize,
  earlier: usize,
  columns: i32,
  heights: i32,
  stride: usize,
  neighbours: usize,
  moves: i32,
  chances: usize,
  landings: usize,
  ofJump: f32,
  leaders: usize,
  growths: usize,
  ofLeader: f32,
  ofStrike: f32,
): void {
  const end = <usize>heights * 4;
  const strike = splat(-ofStrike);
  const least = splat(LEAST_VALUE);
  let column: usize = 0;
  do {
    const leader = splat(ofLeader * load<f32>(leaders));
    let at: usize = 0;
    do {
      const from = later + at;
      let low = alongColumn(from + column, chances);
      let high = alongColumn(from + column + VECTOR, chances);
      let side = 0;
      do {
        const up = from + entry(neighbours, side);
        const down = from + entry(neighbours, side + 1);
        const ofUp = chance(chances, side + 2);
        const ofDown = chance(chances, side + 3);
        low = add(low, mulAdd(v128.load(up), ofUp, mul(v128.load(down), ofDown)));
        high = add(high, mulAdd(v128.load(up, VECTOR), ofUp, mul(v128.load(down, VECTOR), ofDown)));
      } while ((side += 2) < 2 * moves);
      if (ofJump > 0) {
        low = mulAdd(v128.load(landings + column + at), splat(ofJump), low);
        high = mulAdd(v128.load(landings + column + at, VECTOR), splat(ofJump), high);
      }
      const to = earlier + column + at;
      v128.store(to, f32x4.pmax(low, f32x4.pmax(mulAdd(leader, v128.load(growths + at), strike), least)));
      v128.store(
        to,
        f32x4.pmax(high, f32x4.pmax(mulAdd(leader, v128.load(growths + at, VECTOR), strike), least)),
        VECTOR,
      );
    } while ((at += 2 * VECTOR) < end);
    extend(earlier + column, earlier + column + end - 4);
    column += stride;
    neighbours += <usize>moves * 8;
    leaders += 4;
  } while (--columns > 0);
}
