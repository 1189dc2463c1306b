// The mean of a lattice's values just after one asset's jump. See `lattice.ts` for how they lie.
import { VECTOR, add, mul, mulAdd, splat } from './lanes';

/** Adds a `share` of the column `from`, read `rise` heights higher by Lagrange's cubic, to the heights `low` to `high` of `to`. */
function addRisen(from: usize, to: usize, low: i32, high: i32, rise: f32, share: f32): void {
  if (low === high || share === 0) return;
  const u = rise - floor(rise);
  const a = splat((-share * u * (1 - u) * (2 - u)) / 6);
  const b = splat((share * (1 + u) * (1 - u) * (2 - u)) / 2);
  const c = splat((share * (1 + u) * u * (2 - u)) / 2);
  const d = splat((-share * (1 + u) * u * (1 - u)) / 6);
  const end = to + <usize>high * 4;
  from += <usize>((low + <i32>floor(rise) - 1) * 4);
  to += <usize>low * 4;
  do {
    const below = mulAdd(v128.load(from), a, mul(v128.load(from, 4), b));
    const above = mulAdd(v128.load(from, 8), c, mul(v128.load(from, 12), d));
    v128.store(to, add(v128.load(to), add(below, above)));
    from += VECTOR;
  } while ((to += VECTOR) < end);
}

/**
 * Adds to `landings` the `values` after jumps of several `sizes` in one direction, from none at all outwards. Each has
 * three `terms`: the heights that it rises, its chance, and that of going at least so far. For each column and size,
 * `destinations` has the column that it leads to, or −1. A jump that would leave the lattice ends at the last size within.
 */
export function addLandings(
  values: usize,
  landings: usize,
  columns: i32,
  heights: i32,
  stride: usize,
  destinations: usize,
  sizes: i32,
  terms: usize,
): void {
  do {
    // The whole vectors of heights from which this size stays within, and those from which the next does.
    for (let size = 0, low = 0, high = heights; low < high; size++) {
      const own = terms + <usize>size * 12;
      const destination = destinations + <usize>size * 4;
      let nextLow = high;
      let nextHigh = high;
      if (size + 1 < sizes && load<i32>(destination, 4) >= 0) {
        const rise = <i32>floor(load<f32>(own, 12));
        nextLow = min(max((3 - rise) & ~3, low), high);
        nextHigh = max(min((heights - 1 - rise) & ~3, high), nextLow);
      }
      const from = values + <usize>load<i32>(destination) * stride;
      addRisen(from, landings, low, nextLow, load<f32>(own), load<f32>(own, 8));
      addRisen(from, landings, nextLow, nextHigh, load<f32>(own), load<f32>(own, 4));
      addRisen(from, landings, nextHigh, high, load<f32>(own), load<f32>(own, 8));
      low = nextLow;
      high = nextHigh;
    }
    landings += stride;
    destinations += <usize>sizes * 4;
  } while (--columns > 0);
}
