import { exp, log } from '../numerics/elementary.js';

const truth = (holds: boolean, a: number, b: number): number => (Number.isNaN(a) || Number.isNaN(b) ? NaN : +holds);

/** What each instruction does to plain numbers, for folding all that is the same on every path. */
export const ARITHMETIC = {
  copy: (a) => a,
  negate: (a) => -a,
  abs: (a) => Math.abs(a),
  sqrt: (a) => Math.sqrt(a),
  exp: (a) => exp(a),
  log: (a) => log(a),
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  less: (a, b) => truth(a < b, a, b),
  atMost: (a, b) => truth(a <= b, a, b),
  equal: (a, b) => truth(a === b, a, b),
  unequal: (a, b) => truth(a !== b, a, b),
  multiplyAdd: (a, b, c) => a * b + c,
  select: (a, b, c) => (Number.isNaN(a) ? NaN : a !== 0 ? b : c),
} satisfies Record<string, (a: number, b: number, c: number) => number>;

export type Arithmetic = keyof typeof ARITHMETIC;

/** Times that differ by less than this share of themselves are one time; see `TIME_RESOLUTION`. */
const SAME_TIME = 1e-9;

const COMPARING: readonly Arithmetic[] = ['subtract', 'less', 'atMost', 'equal', 'unequal'];

const areNear = (a: number, b: number): boolean => Math.abs(a - b) < SAME_TIME * Math.abs(a);

/**
 * As `ARITHMETIC`, for values that follow from the time alone. A date such as 3 × (1 / 10) is not quite 0.3 in binary,
 * so values within rounding of each other compare as equal, and cancel to 0.
 */
export function applyToTimes(operation: Arithmetic, a: number, b: number, c: number): number {
  if (operation === 'add' && areNear(a, -b)) return 0;
  return ARITHMETIC[operation](a, areNear(a, b) && COMPARING.includes(operation) ? a : b, c);
}
