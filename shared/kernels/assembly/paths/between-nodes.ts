// Reads a lattice's values between its nodes. See `lattice.ts` for how they lie.
import { VECTOR, entry, mulAdd, splat } from './lanes';

/** Lagrange's cubic through the four of a column's values that are nearest a place, which counts from the first. */
function cubicAt(column: usize, heights: i32, place: f32): f32 {
  const node = min(max(<i32>place, 1), heights - 3);
  const u = min<f32>(max<f32>(place - <f32>node, -1), 2);
  const at = column + <usize>(node - 1) * 4;
  const low = load<f32>(at, 4);
  const rise = load<f32>(at, 8) - low;
  const bendBelow = rise - (low - load<f32>(at));
  const bendAbove = load<f32>(at, 12) - load<f32>(at, 8) - rise;
  return low + u * (rise + ((u - 1) * (bendAbove * (u + 1) - bendBelow * (u - 2))) / 6);
}

/**
 * Writes `columns` of `count` values to `to`, `stride` bytes apart. Each is a mean of so many `corners` among the
 * columns of `values`, whose byte offsets are in `offsets` and whose shares are in `shares`. It is read from the column's
 * entry in `firsts`, which is in heights, and on by `perNode` at a time. `blend` is a spare column.
 */
export function readColumns(
  values: usize,
  heights: i32,
  blend: usize,
  corners: i32,
  offsets: usize,
  shares: usize,
  firsts: usize,
  perNode: f32,
  to: usize,
  columns: i32,
  count: i32,
  stride: usize,
): void {
  do {
    for (let at: usize = 0; at < <usize>heights * 4; at += VECTOR) {
      let mean = splat(0);
      for (let corner = 0; corner < corners; corner++) {
        const share = v128.load32_splat(shares + <usize>corner * 4);
        mean = mulAdd(v128.load(values + entry(offsets, corner) + at), share, mean);
      }
      v128.store(blend + at, mean);
    }
    const first = load<f32>(firsts);
    for (let node = 0; node < count; node++) {
      store<f32>(to + <usize>node * 4, cubicAt(blend, heights, first + <f32>node * perNode));
    }
    offsets += <usize>corners * 4;
    shares += <usize>corners * 4;
    firsts += 4;
    to += stride;
  } while (--columns > 0);
}
