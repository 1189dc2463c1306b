// Runs compiled formulas. An operand is the address of a row, or of one float32 that all paths share.
import { INSTRUCTION_WORDS, Operation } from '../../layouts';
import { VECTOR, entry, exponential, logarithm, mulAdd, span, splat } from './lanes';

/** No operation hides a NaN, except in the branch that `select` does not take. */
function apply(operation: Operation, a: v128, b: v128, c: v128): v128 {
  if (operation === Operation.copy) return a;
  if (operation === Operation.negate) return f32x4.neg(a);
  if (operation === Operation.abs) return f32x4.abs(a);
  if (operation === Operation.sqrt) return f32x4.sqrt(a);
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
  if (operation === Operation.multiplyAdd) return mulAdd(a, b, c);
  return v128.or(v128.bitselect(b, c, f32x4.ne(a, splat(0))), f32x4.ne(a, a));
}

function truth(mask: v128, a: v128, b: v128): v128 {
  return v128.or(v128.and(mask, splat(1)), v128.or(f32x4.ne(a, a), f32x4.ne(b, b)));
}

/** An operation's first operand is bit 1 of `inRows`, its second 2 and its third 4. The others hold `x`, `y` and `z`. */
function applyAt(operation: Operation, inRows: i32, a: usize, b: usize, c: usize, x: v128, y: v128, z: v128): v128 {
  return apply(operation, inRows & 1 ? v128.load(a) : x, inRows & 2 ? v128.load(b) : y, inRows & 4 ? v128.load(c) : z);
}

/** Called with constants, so that inlining leaves a tight loop for each case. Rows are padded to 16 paths. */
function each(operation: Operation, inRows: i32, instruction: usize, end: usize): void {
  const output = entry(instruction, 1);
  const first = entry(instruction, 2);
  const second = entry(instruction, 3);
  const third = entry(instruction, 4);
  const x = v128.load32_splat(first);
  const y = v128.load32_splat(second);
  const z = v128.load32_splat(third);
  let at: usize = 0;
  do {
    const a = first + at;
    const b = second + at;
    const c = third + at;
    v128.store(output + at, applyAt(operation, inRows, a, b, c, x, y, z), 0);
    v128.store(output + at, applyAt(operation, inRows, a + 16, b + 16, c + 16, x, y, z), 16);
    v128.store(output + at, applyAt(operation, inRows, a + 32, b + 32, c + 32, x, y, z), 32);
    v128.store(output + at, applyAt(operation, inRows, a + 48, b + 48, c + 48, x, y, z), 48);
  } while ((at += 4 * VECTOR) < end);
}

// Arithmetic on shared values alone is done before the kernel, so some operand is a row, unless it is only copied.

function unary(operation: Operation, instruction: usize, end: usize): void {
  if (operation === Operation.copy && entry(instruction, 5) === 0) each(operation, 0, instruction, end);
  else each(operation, 1, instruction, end);
}

function binary(operation: Operation, instruction: usize, end: usize): void {
  const inRows = entry(instruction, 5);
  if (inRows === 1) each(operation, 1, instruction, end);
  else if (inRows === 2) each(operation, 2, instruction, end);
  else each(operation, 3, instruction, end);
}

function ternary(operation: Operation, instruction: usize, end: usize): void {
  const inRows = entry(instruction, 5);
  if (inRows === 4) each(operation, 4, instruction, end);
  else if (inRows === 5) each(operation, 5, instruction, end);
  else if (inRows === 6) each(operation, 6, instruction, end);
  else if (inRows === 7) each(operation, 7, instruction, end);
  else binary(operation, instruction, end);
}

/** These are too long to gain from four vectors at a time. */
function transcendental(operation: Operation, instruction: usize, end: usize): void {
  const output = entry(instruction, 1);
  const input = entry(instruction, 2);
  let at: usize = 0;
  do {
    const x = v128.load(input + at);
    v128.store(output + at, operation === Operation.exp ? exponential(x) : logarithm(x));
  } while ((at += VECTOR) < end);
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
      case Operation.copy: unary(Operation.copy, at, end); break;
      case Operation.negate: unary(Operation.negate, at, end); break;
      case Operation.abs: unary(Operation.abs, at, end); break;
      case Operation.sqrt: unary(Operation.sqrt, at, end); break;
      case Operation.exp: transcendental(Operation.exp, at, end); break;
      case Operation.log: transcendental(Operation.log, at, end); break;
      case Operation.add: binary(Operation.add, at, end); break;
      case Operation.subtract: binary(Operation.subtract, at, end); break;
      case Operation.multiply: binary(Operation.multiply, at, end); break;
      case Operation.divide: binary(Operation.divide, at, end); break;
      case Operation.min: binary(Operation.min, at, end); break;
      case Operation.max: binary(Operation.max, at, end); break;
      case Operation.less: binary(Operation.less, at, end); break;
      case Operation.atMost: binary(Operation.atMost, at, end); break;
      case Operation.equal: binary(Operation.equal, at, end); break;
      case Operation.unequal: binary(Operation.unequal, at, end); break;
      case Operation.multiplyAdd: ternary(Operation.multiplyAdd, at, end); break;
      case Operation.select: ternary(Operation.select, at, end); break;
      case Operation.pick: choose(true, at, end); break;
      case Operation.lookup: choose(false, at, end); break;
    }
  }
}
