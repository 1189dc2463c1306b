// The mean of a lattice's values just after one asset's jump. See `lattice.ts` for how they lie.
import { VECTOR, add, mul, mulAdd, span, splat } from './lanes';

/** Adds `count` values times a `factor` to as many others. */
export function addScaled(from: usize, to: usize, count: i32, factor: f32): void {
  const end = to + span(count);
  do {
    v128.store(to, mulAdd(v128.load(from), splat(factor), v128.load(to)));
    from += VECTOR;
  } while ((to += VECTOR) < end);
}

/** A column's value at a height, or at its nearer end. */
function within(column: usize, height: i32, heights: i32): f32 {
  return load<f32>(column + <usize>max(min(height, heights - 1), 0) * 4);
}

/** Adds to the column `to` a share of the column `from`, read `rise` heights higher by Lagrange's cubic. */
function addRisen(from: usize, to: usize, heights: i32, rise: f32, share: f32): void {
  const u = rise - floor(rise);
  const a = (-share * u * (1 - u) * (2 - u)) / 6;
  const b = (share * (1 + u) * (1 - u) * (2 - u)) / 2;
  const c = (share * (1 + u) * u * (2 - u)) / 2;
  const d = (-share * (1 + u) * u * (1 - u)) / 6;
  let first = <i32>floor(rise) - 1;
  const end = to + <usize>heights * 4;
  do {
    if (first >= 0 && first + 7 <= heights) {
      const at = from + <usize>first * 4;
      const below = mulAdd(v128.load(at), splat(a), mul(v128.load(at, 4), splat(b)));
      const above = mulAdd(v128.load(at, 8), splat(c), mul(v128.load(at, 12), splat(d)));
      v128.store(to, add(v128.load(to), add(below, above)));
    } else if (first + 7 <= 0 || first >= heights) {
      v128.store(to, add(v128.load(to), splat(share * within(from, first, heights))));
    } else {
      for (let lane = 0; lane < 4; lane++) {
        const below = a * within(from, first + lane, heights) + b * within(from, first + lane + 1, heights);
        const above = c * within(from, first + lane + 2, heights) + d * within(from, first + lane + 3, heights);
        store<f32>(to + <usize>lane * 4, load<f32>(to + <usize>lane * 4) + (below + above));
      }
    }
    first += 4;
  } while ((to += VECTOR) < end);
}

/**
 * Adds to `landings` the `values` after each of the jump's `sizes`, times its entry in `chances`. For each column and
 * size, `destinations` has the column that it leads to and the nodes that it goes, each of which `rises` by so many heights.
 */
export function addLandings(
  values: usize,
  landings: usize,
  columns: i32,
  heights: i32,
  stride: usize,
  destinations: usize,
  sizes: i32,
  chances: usize,
  rises: f32,
): void {
  do {
    let chance: f32 = 0;
    for (let size = 0; size < sizes; size++, destinations += 8) {
      const column = load<i32>(destinations);
      chance += load<f32>(chances + <usize>size * 4);
      // Sizes that the edge stops share their destination.
      if (size + 1 < sizes && load<i32>(destinations, 8) == column) continue;
      addRisen(values + <usize>column * stride, landings, heights, rises * <f32>load<i32>(destinations, 4), chance);
      chance = 0;
    }
    landings += stride;
  } while (--columns > 0);
}
