// One explicit step of a lattice's values, which lie in columns of float32. A column's heights are a multiple of 8, and
// it has room for one more at each end.
import { VECTOR, add, entry, mul, mulAdd, splat } from './lanes';

/** Keeps values far out of the money clear of float32's slow, smallest numbers. */
const LEAST_VALUE: f32 = 1e-25;

function chance(chances: usize, index: i32): v128 {
  return v128.load32_splat(chances + <usize>index * 4);
}

/** Values go on straight beyond the ends of a column that has `bytes`. */
function extend(column: usize, bytes: usize): void {
  const last = column + bytes - 4;
  store<f32>(column - 4, 2 * load<f32>(column) - load<f32>(column + 4));
  store<f32>(last + 4, 2 * load<f32>(last) - load<f32>(last - 4));
}

/**
 * Writes to `earlier` the larger of each node's reward and the mean of its `later` values. For each column, `neighbours`
 * has the byte offsets of the columns that its `moves` lead to, up and down in turn. `chances` has that of no move, and
 * goes on likewise. Where prices jump, the node's entry in `landings` is added with the chance `ofJump`. Whatever the
 * move, the height also rises by a node with the chance `ofRise`, and falls with the same; `moved` is a spare column.
 * All of that happens with the chance `ofStep`, and otherwise nothing does.
 * The reward is `ofLeader` × the column's entry in `leaders` × the height's in `growths`, less `ofStrike`.
 */
export function stepLattice(
  later: usize,
  earlier: usize,
  moved: usize,
  columns: i32,
  heights: i32,
  stride: usize,
  neighbours: usize,
  moves: i32,
  chances: usize,
  ofRise: f32,
  landings: usize,
  ofJump: f32,
  ofStep: f32,
  leaders: usize,
  growths: usize,
  ofLeader: f32,
  ofStrike: f32,
): void {
  const end = <usize>heights * 4;
  const strike = splat(-ofStrike);
  const least = splat(LEAST_VALUE);
  const ofEach = splat(ofStep * ofRise);
  const ofNeither = splat(ofStep * (1 - 2 * ofRise));
  const ofNoStep = splat(1 - ofStep);
  let column: usize = 0;
  do {
    let at: usize = 0;
    do {
      const from = later + at;
      let low = mul(v128.load(from + column), chance(chances, 0));
      let high = mul(v128.load(from + column, VECTOR), chance(chances, 0));
      let side = 0;
      do {
        const up = from + entry(neighbours, side);
        const down = from + entry(neighbours, side + 1);
        const ofUp = chance(chances, side + 1);
        const ofDown = chance(chances, side + 2);
        low = add(low, mulAdd(v128.load(up), ofUp, mul(v128.load(down), ofDown)));
        high = add(high, mulAdd(v128.load(up, VECTOR), ofUp, mul(v128.load(down, VECTOR), ofDown)));
      } while ((side += 2) < 2 * moves);
      if (ofJump > 0) {
        low = mulAdd(v128.load(landings + column + at), splat(ofJump), low);
        high = mulAdd(v128.load(landings + column + at, VECTOR), splat(ofJump), high);
      }
      v128.store(moved + at, low);
      v128.store(moved + at, high, VECTOR);
    } while ((at += 2 * VECTOR) < end);
    extend(moved, end);

    const leader = splat(ofLeader * load<f32>(leaders));
    at = 0;
    do {
      const node = moved + at;
      const level = mulAdd(v128.load(node), ofNeither, mul(v128.load(later + column + at), ofNoStep));
      const held = mulAdd(add(v128.load(node - 4), v128.load(node + 4)), ofEach, level);
      const reward = mulAdd(leader, v128.load(growths + at), strike);
      v128.store(earlier + column + at, f32x4.pmax(held, f32x4.pmax(reward, least)));
    } while ((at += VECTOR) < end);
    extend(earlier + column, end);
    column += stride;
    neighbours += <usize>moves * 8;
    leaders += 4;
  } while (--columns > 0);
}
