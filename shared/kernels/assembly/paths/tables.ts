// Kernels of the methods that read tables along paths.
import { VECTOR, mulAdd, span, splat, sub } from './lanes';

/** The table's entries at `address` and just after it, in the low half. */
function pairAt(address: i32): v128 {
  return v128.load64_zero(<usize>address);
}

/**
 * Reads a float32 table of at least two entries at each path's position, from 0, by linear interpolation.
 * A position beyond either end reads that end, and NaN reads the first.
 */
export function interpolate(table: usize, length: i32, positions: usize, output: usize, count: i32): void {
  const last = splat(<f32>(length - 1));
  const lastCell = splat(<f32>(length - 2));
  const base = i32x4.splat(<i32>table);
  for (let at: usize = 0, end = span(count); at < end; at += VECTOR) {
    const position = f32x4.pmin(f32x4.pmax(splat(0), v128.load(positions + at)), last);
    const cell = f32x4.pmin(f32x4.floor(position), lastCell);
    const from = i32x4.add(i32x4.shl(i32x4.trunc_sat_f32x4_s(cell), 2), base);
    const low = v128.shuffle<f32>(pairAt(i32x4.extract_lane(from, 0)), pairAt(i32x4.extract_lane(from, 1)), 0, 4, 1, 5);
    const high = v128.shuffle<f32>(
      pairAt(i32x4.extract_lane(from, 2)),
      pairAt(i32x4.extract_lane(from, 3)),
      0,
      4,
      1,
      5,
    );
    const left = v128.shuffle<f32>(low, high, 0, 1, 4, 5);
    const right = v128.shuffle<f32>(low, high, 2, 3, 6, 7);
    v128.store(output + at, mulAdd(sub(right, left), sub(position, cell), left));
  }
}
