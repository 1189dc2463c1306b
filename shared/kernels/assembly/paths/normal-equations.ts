// Sums XᵀX cell by cell. Paths wait in their cell's buffer until there are enough to fill the vectors.
//
// A cell's buffer is an int32 count, padded to a vector, and then a column of CHUNK values for each input row.
// A term is the product of two columns. Products are summed in float32 over at most 32 paths, and then in float64.
import { CELL_NUMBER_OFFSET, MOST_TERMS } from '../../layouts';
import { VECTOR, entry, mul, mulAdd, span, splat, total } from './lanes';

const CHUNK = 128;
const COLUMN: usize = CHUNK * 4 + 16;
const TERMS = memory.data(MOST_TERMS * <i32>COLUMN, 16);

export function bufferBytes(columns: i32): usize {
  return VECTOR + <usize>columns * COLUMN;
}

/**
 * Adds paths to their cells' buffers until one is full. A cell's number stands just before its record.
 * Column 0 is a weight, and paths with weight 0 are passed over.
 * Returns the path that filled its buffer, or `count` when all are in.
 */
export function bufferPaths(rows: usize, columns: i32, cells: usize, from: i32, count: i32, buffers: usize): i32 {
  for (let path = from; path < count; path++) {
    const at = <usize>path * 4;
    if (!(load<f32>(entry(rows, 0) + at) > 0)) continue;
    const buffer = buffers + load<usize>(load<usize>(cells + at) - CELL_NUMBER_OFFSET) * bufferBytes(columns);
    const held = load<i32>(buffer);
    let to = buffer + VECTOR + <usize>held * 4;
    for (let i = 0; i < columns; i++, to += COLUMN) store<u32>(to, load<u32>(entry(rows, i) + at));
    store<i32>(buffer, held + 1);
    if (held + 1 === CHUNK) return path;
  }
  return count;
}

/**
 * Adds a buffer's paths to a cell's sums, and empties it. Each of `size` terms, a multiple of 4, is the weight times
 * the two columns that `pairs` lists for it. `sums` is size × size float64, of which the lower triangle is kept.
 */
export function flushBuffer(buffer: usize, pairs: usize, size: i32, sums: usize): void {
  const held = load<i32>(buffer);
  if (held === 0) return;
  store<i32>(buffer, 0);
  const columns = buffer + VECTOR;
  const end = span(held);
  v128.store(columns + <usize>held * 4, splat(0));
  for (let i = 0; i < size; i++) {
    const a = columns + entry(pairs, 2 * i) * COLUMN;
    const b = columns + entry(pairs, 2 * i + 1) * COLUMN;
    const term = TERMS + <usize>i * COLUMN;
    let at: usize = 0;
    do v128.store(term + at, mul(mul(v128.load(columns + at), v128.load(a + at)), v128.load(b + at)));
    while ((at += VECTOR) < end);
  }
  for (let i = 0; i < size; i += 2) {
    for (let j = 0; j <= i; j += 4) {
      addTile(
        TERMS + <usize>i * COLUMN,
        TERMS + <usize>j * COLUMN,
        end,
        sums + <usize>(i * size + j) * 8,
        <usize>size * 8,
      );
    }
  }
}

/** Two terms against four. */
function addTile(left: usize, right: usize, end: usize, sums: usize, rowBytes: usize): void {
  let a0 = splat(0),
    a1 = a0,
    a2 = a0,
    a3 = a0,
    b0 = a0,
    b1 = a0,
    b2 = a0,
    b3 = a0;
  end += left;
  do {
    const a = v128.load(left);
    const b = v128.load(left, COLUMN);
    let x = v128.load(right);
    a0 = mulAdd(a, x, a0);
    b0 = mulAdd(b, x, b0);
    x = v128.load(right, COLUMN);
    a1 = mulAdd(a, x, a1);
    b1 = mulAdd(b, x, b1);
    x = v128.load(right, 2 * COLUMN);
    a2 = mulAdd(a, x, a2);
    b2 = mulAdd(b, x, b2);
    x = v128.load(right, 3 * COLUMN);
    a3 = mulAdd(a, x, a3);
    b3 = mulAdd(b, x, b3);
    right += VECTOR;
  } while ((left += VECTOR) < end);
  addTotals(sums, a0, a1, a2, a3);
  addTotals(sums + rowBytes, b0, b1, b2, b3);
}

function addTotals(sums: usize, a: v128, b: v128, c: v128, d: v128): void {
  store<f64>(sums, load<f64>(sums, 0) + total(a), 0);
  store<f64>(sums, load<f64>(sums, 8) + total(b), 8);
  store<f64>(sums, load<f64>(sums, 16) + total(c), 16);
  store<f64>(sums, load<f64>(sums, 24) + total(d), 24);
}
