// Interval arithmetic: the least and the most that a formula can be, given the same of its names.
import { evaluate, List, type Algebra, type Value } from './evaluate.js';
import { ARITHMETIC, type Arithmetic } from './operations.js';
import type { Expression } from './parse.js';

/** Holds every value that something can take, and perhaps more. Its ends may be infinite. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

const ANYTHING: Range = { low: -Infinity, high: Infinity };

/** The narrowest range that holds all of some values and ranges. NaN could be anything. */
export function hull(...parts: readonly (Range | number)[]): Range {
  const low = Math.min(...parts.map((part) => (typeof part === 'number' ? part : part.low)));
  const high = Math.max(...parts.map((part) => (typeof part === 'number' ? part : part.high)));
  return low <= high ? { low, high } : ANYTHING;
}

function product(a: Range, b: Range): Range {
  // An infinite end is never reached, so zero times it is zero.
  const times = (x: number, y: number): number => (x === 0 || y === 0 ? 0 : x * y);
  return hull(times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high));
}

function reciprocal({ low, high }: Range): Range {
  if (low < 0 && high >= 0) return ANYTHING;
  return hull(1 / high, low === 0 ? Infinity : 1 / low);
}

function magnitude({ low, high }: Range): Range {
  return { low: Math.max(low, -high, 0), high: Math.max(-low, high) };
}

function truth(isSure: boolean, isPossible: boolean): Range {
  return { low: Number(isSure), high: Number(isPossible) };
}

function equality(a: Range, b: Range): Range {
  return truth(a.low === b.high && a.high === b.low, a.low <= b.high && b.low <= a.high);
}

/** Whether a condition may be true, and whether it may be false. */
export function outcomesOf({ low, high }: Range): { mayHold: boolean; mayFail: boolean } {
  return { mayHold: low !== 0 || high !== 0, mayFail: low <= 0 && high >= 0 };
}

const OVER_RANGES: Record<Arithmetic, (a: Range, b: Range, c: Range) => Range> = {
  copy: (a) => a,
  negate: (a) => hull(-a.high, -a.low),
  abs: magnitude,
  sqrt: (a) => hull(Math.sqrt(Math.max(a.low, 0)), Math.sqrt(Math.max(a.high, 0))),
  exp: (a) => hull(ARITHMETIC.exp(a.low), ARITHMETIC.exp(a.high)),
  log: (a) => hull(ARITHMETIC.log(Math.max(a.low, 0)), ARITHMETIC.log(Math.max(a.high, 0))),
  add: (a, b) => hull(a.low + b.low, a.high + b.high),
  subtract: (a, b) => (a === b ? hull(0) : hull(a.low - b.high, a.high - b.low)),
  multiply: (a, b) => (a === b ? product(magnitude(a), magnitude(a)) : product(a, b)),
  divide: (a, b) => product(a, reciprocal(b)),
  min: (a, b) => hull(Math.min(a.low, b.low), Math.min(a.high, b.high)),
  max: (a, b) => hull(Math.max(a.low, b.low), Math.max(a.high, b.high)),
  less: (a, b) => truth(a.high < b.low, a.low < b.high),
  atMost: (a, b) => truth(a.high <= b.low, a.low <= b.high),
  equal: equality,
  unequal: (a, b) => OVER_RANGES.subtract(hull(1), equality(a, b), a),
  multiplyAdd: (a, b, c) => OVER_RANGES.add(product(a, b), c, c),
  select(condition, then, otherwise) {
    const { mayHold, mayFail } = outcomesOf(condition);
    return mayHold && mayFail ? hull(then, otherwise) : mayHold ? then : otherwise;
  },
};

export const asRange = (operand: Range | number = 0): Range => (typeof operand === 'number' ? hull(operand) : operand);

/** Formulas over ranges. Plain numbers stay plain, since an index or an exponent must be one. */
export function rangeAlgebra(names: Algebra<Range>['names']): Algebra<Range> {
  return {
    names,
    apply(operation, ...operands) {
      const [a, b = 0, c = 0] = operands;
      const arePlain = typeof a === 'number' && typeof b === 'number' && typeof c === 'number';
      return arePlain ? ARITHMETIC[operation](a, b, c) : OVER_RANGES[operation](asRange(a), asRange(b), asRange(c));
    },
  };
}

/** The range of a formula that gives one value. */
export function rangeOf(formula: Expression, names: Readonly<Record<string, Value<Range>>>): Range {
  const value = evaluate(formula, rangeAlgebra(new Map(Object.entries(names))));
  return asRange(value instanceof List ? value.at(0) : value);
}

/** The range of Σ weights[i] × ranges[i]. */
export function weightedSum(weights: readonly number[], ranges: readonly Range[]): Range {
  return ranges.reduce((total, range, i) => OVER_RANGES.multiplyAdd(hull(weights[i]), range, total), hull(0));
}

/** The range of a − b. */
export function difference(a: Range, b: Range): Range {
  return OVER_RANGES.subtract(a, { ...b }, b);
}
