// Runs compiled formulas. An operand is a row's address or, with its lowest bit set, the address of
// `SHARED_COPIES` copies of a value that all paths share.
import { INSTRUCTION_WORDS, Operation, SHARED_COPIES } from '../../layouts';
import { VECTOR, entry, exponential, logarithm, mulAdd, span, splat } from './lanes';

/** Where an operand keeps the paths at byte offset `at`. */
function locate(operand: usize, at: usize): usize {
  return (operand & ~1) + (at & ((operand & 1) - 1));
}

/** No operation hides a NaN, except in the branch that `select` does not take. */
function apply(operation: Operation, x: usize, y: usize, z: usize): v128 {
  const a = v128.load(x);
  if (operation === Operation.copy) return a;
  if (operation === Operation.negate) return f32x4.neg(a);
  if (operation === Operation.abs) return f32x4.abs(a);
  if (operation === Operation.sqrt) return f32x4.sqrt(a);
  if (operation === Operation.exp) return exponential(a);
  if (operation === Operation.log) return logarithm(a);
  const b = v128.load(y);
  if (operation === Operation.add) return f32x4.add(a, b);
  if (operation === Operation.subtract) return f32x4.sub(a, b);
  if (operation === Operation.multiply) return f32x4.mul(a, b);
  if (operation === Operation.divide) return f32x4.div(a, b);
  if (operation === Operation.min) return v128.or(f32x4.pmin(a, b), f32x4.ne(b, b));
  if (operation === Operation.max) return v128.or(f32x4.pmax(a, b), f32x4.ne(b, b));
  if (operation === Operation.less) return truth(f32x4.lt(a, b), a, b);
  if (operation === Operation.atMost) return truth(f32x4.le(a, b), a, b);
  if (operation === Operation.equal) return truth(f32x4.eq(a, b), a, b);
  if (operation === Operation.unequal) return truth(f32x4.ne(a, b), a, b);
  const c = v128.load(z);
  if (operation === Operation.multiplyAdd) return mulAdd(a, b, c);
  return v128.or(v128.bitselect(b, c, f32x4.ne(a, splat(0))), f32x4.ne(a, a));
}

function truth(mask: v128, a: v128, b: v128): v128 {
  return v128.or(v128.and(mask, splat(1)), v128.or(f32x4.ne(a, a), f32x4.ne(b, b)));
}

/** Called with a constant operation, so that inlining leaves one tight loop for each. Rows are padded to 16 paths. */
function each(operation: Operation, instruction: usize, end: usize): void {
  const output = entry(instruction, 1);
  const a = entry(instruction, 2);
  const b = entry(instruction, 3);
  const c = entry(instruction, 4);
  for (let at: usize = 0; at < end; at += 4 * VECTOR) {
    const x = locate(a, at);
    const y = locate(b, at);
    const z = locate(c, at);
    v128.store(output + at, apply(operation, x, y, z), 0);
    v128.store(output + at, apply(operation, x + 16, y + 16, z + 16), 16);
    v128.store(output + at, apply(operation, x + 32, y + 32, z + 32), 32);
    v128.store(output + at, apply(operation, x + 48, y + 48, z + 48), 48);
  }
}

/**
 * Chooses by each path's index among evenly spaced rows, or among the values of a float32 table.
 * The operands are the index row, the first choice's address, and the address of two int32: spacing and last index.
 */
function choose(amongRows: bool, instruction: usize, end: usize): void {
  const output = entry(instruction, 1);
  const indices = entry(instruction, 2);
  const spacing = v128.load32_splat(entry(instruction, 4));
  const last = v128.load32_splat(entry(instruction, 4), 4);
  let base = i32x4.splat(<i32>entry(instruction, 3));
  if (amongRows) base = i32x4.add(base, i32x4(0, 4, 8, 12));
  // Adding 2²³ leaves a small whole number in the low bits.
  const shift = splat(8388608);
  const advance = i32x4.splat(amongRows ? 16 : 0);
  for (let at: usize = 0; at < end; at += VECTOR, base = i32x4.add(base, advance)) {
    const index = i32x4.min_u(v128.xor(f32x4.add(v128.load(indices + at), shift), shift), last);
    const from = i32x4.add(i32x4.mul(index, spacing), base);
    store<u32>(output + at, load<u32>(i32x4.extract_lane(from, 0)), 0);
    store<u32>(output + at, load<u32>(i32x4.extract_lane(from, 1)), 4);
    store<u32>(output + at, load<u32>(i32x4.extract_lane(from, 2)), 8);
    store<u32>(output + at, load<u32>(i32x4.extract_lane(from, 3)), 12);
  }
}

/** Runs `length` instructions on the first `count` paths. */
export function runFormulas(code: usize, length: i32, count: i32): void {
  const end = span(count);
  for (let at = code; length > 0; length--, at += 4 * INSTRUCTION_WORDS) {
    // prettier-ignore
    switch (load<i32>(at)) {
      case Operation.copy: each(Operation.copy, at, end); break;
      case Operation.negate: each(Operation.negate, at, end); break;
      case Operation.abs: each(Operation.abs, at, end); break;
      case Operation.sqrt: each(Operation.sqrt, at, end); break;
      case Operation.exp: each(Operation.exp, at, end); break;
      case Operation.log: each(Operation.log, at, end); break;
      case Operation.add: each(Operation.add, at, end); break;
      case Operation.subtract: each(Operation.subtract, at, end); break;
      case Operation.multiply: each(Operation.multiply, at, end); break;
      case Operation.divide: each(Operation.divide, at, end); break;
      case Operation.min: each(Operation.min, at, end); break;
      case Operation.max: each(Operation.max, at, end); break;
      case Operation.less: each(Operation.less, at, end); break;
      case Operation.atMost: each(Operation.atMost, at, end); break;
      case Operation.equal: each(Operation.equal, at, end); break;
      case Operation.unequal: each(Operation.unequal, at, end); break;
      case Operation.multiplyAdd: each(Operation.multiplyAdd, at, end); break;
      case Operation.select: each(Operation.select, at, end); break;
      case Operation.pick: choose(true, at, end); break;
      case Operation.lookup: choose(false, at, end); break;
    }
  }
}

/** Writes each of `length` float32 to its own cell of `SHARED_COPIES`, from `cells` on. */
export function shareValues(values: usize, length: i32, cells: usize): void {
  for (; length > 0; length--, values += 4) {
    const value = v128.load32_splat(values);
    for (let copy = 0; copy < SHARED_COPIES; copy += 4, cells += VECTOR) v128.store(cells, value);
  }
}
