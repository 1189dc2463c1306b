import type { Arithmetic } from './operations.js';
import { FormulaError, type Expression } from './parse.js';

/** A list whose items are worked out when first asked for, so that `sum(w * S)` never holds all its terms at once. */
export class List<T> {
  private readonly known: T[] = [];

  constructor(
    readonly length: number,
    private readonly make: (index: number) => T,
  ) {}

  static of<T>(items: readonly T[]): List<T> {
    return new List(items.length, (index) => items[index]);
  }

  at(index: number): T {
    return (this.known[index] ??= this.make(index));
  }

  toArray(): T[] {
    return Array.from({ length: this.length }, (_, index) => this.at(index));
  }
}

export type Value<T> = T | number | List<T | number>;

/** Gives formulas a meaning over some type: rows of a block, or what is known of a payoff's shape. */
export interface Algebra<T> {
  readonly names: ReadonlyMap<string, Value<T>>;
  apply(operation: Arithmetic, ...operands: (T | number)[]): T | number;
  /** The item at a position, from 0, that differs by path. Without this, positions must be plain numbers. */
  pick?(items: readonly (T | number)[], position: T): T | number;
  /** The `rank`-th largest item. Without this, it is built from `min` and `max`. */
  largest?(items: readonly (T | number)[], rank: number): T | number;
}

type Call = Extract<Expression, { kind: 'call' }>;
type Item<T> = T | number;

const ELEMENTWISE = new Map<string, Arithmetic>([
  ['+/2', 'add'],
  ['-/2', 'subtract'],
  ['*/2', 'multiply'],
  ['//2', 'divide'],
  ['-/1', 'negate'],
  ['</2', 'less'],
  ['<=/2', 'atMost'],
  ['==/2', 'equal'],
  ['!=/2', 'unequal'],
  ['abs/1', 'abs'],
  ['sqrt/1', 'sqrt'],
  ['exp/1', 'exp'],
  ['log/1', 'log'],
  ['if/3', 'select'],
]);

const USAGE = new Map([
  ...['abs', 'sqrt', 'exp', 'log'].map((name) => [name, `${name}(x)`] as const),
  ...['max', 'min', 'sum', 'mean'].map((name) => [name, `${name}(S) or ${name}(a, b, ...)`] as const),
  ['if', 'if(condition, then, otherwise)'],
  ['largest', 'largest(S, k)'],
]);

/** Evaluates a formula. Operators act on lists item by item, and `S[1]` is a list's first item. */
export function evaluate<T>(expression: Expression, algebra: Algebra<T>): Value<T> {
  if (expression.kind === 'number') return expression.value;
  if (expression.kind === 'call') {
    const operands = expression.operands.map((operand) => evaluate(operand, algebra));
    return call(expression, operands, algebra);
  }
  const { name, column } = expression;
  const value = algebra.names.get(name);
  if (value === undefined) {
    throw new FormulaError(column, `unknown name "${name}"; the names are ${[...algebra.names.keys()].join(' and ')}`);
  }
  if (expression.kind === 'name') return value;
  if (!(value instanceof List)) throw new FormulaError(column, `${name} is one value, so it takes no [index]`);
  const position = evaluate(expression.index, algebra);
  if (typeof position !== 'number' && !(position instanceof List) && algebra.pick) {
    return algebra.pick(value.toArray(), position);
  }
  return value.at(ordinal(position, value.length, expression.index, `the index of ${name}`) - 1);
}

function ordinal(value: unknown, most: number, { column }: Expression, what: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= most) return value;
  throw new FormulaError(column, `${what} must be a whole number from 1 to ${most}`);
}

function call<T>(expression: Call, operands: Value<T>[], algebra: Algebra<T>): Value<T> {
  const { name, column } = expression;
  const [first, second] = operands;
  const each = (act: (...items: Item<T>[]) => Item<T>): Value<T> => broadcast(operands, act);
  const operation = ELEMENTWISE.get(`${name}/${operands.length}`);
  if (operation) return each((...items) => algebra.apply(operation, ...items));
  if (name === '>' || name === '>=') return each((a, b) => algebra.apply(name === '>' ? 'less' : 'atMost', b, a));
  if (name === '^') return each((base, exponent) => power(base, exponent, algebra));
  if (name === 'max' || name === 'min' || name === 'sum' || name === 'mean') {
    if (operands.length === 1 && first instanceof List) return reduce(name, first, algebra);
    return each((...items) => reduce(name, List.of(items), algebra));
  }
  if (name === 'largest' && operands.length === 2 && first instanceof List) {
    return largest(first, ordinal(second, first.length, expression.operands[1], 'k'), algebra);
  }
  const usage = USAGE.get(name);
  if (usage) throw new FormulaError(column, `write ${usage}`);
  throw new FormulaError(column, `unknown function "${name}"; use one of ${[...USAGE.keys()].join(', ')}`);
}

function broadcast<T>(operands: Value<T>[], act: (...items: Item<T>[]) => Item<T>): Value<T> {
  const list = operands.find((operand) => operand instanceof List);
  const itemAt = (i: number): Item<T> => act(...operands.map((x) => (x instanceof List ? x.at(i) : x)));
  return list ? new List(list.length, itemAt) : itemAt(0);
}

function reduce<T>(name: 'max' | 'min' | 'sum' | 'mean', list: List<Item<T>>, algebra: Algebra<T>): Item<T> {
  const ranks = name === 'max' || name === 'min';
  if (ranks && algebra.largest) return algebra.largest(list.toArray(), name === 'max' ? 1 : list.length);
  let result = list.at(0);
  for (let i = 1; i < list.length; i++) result = algebra.apply(ranks ? name : 'add', result, list.at(i));
  return name === 'mean' ? algebra.apply('divide', result, list.length) : result;
}

/** Insertion into a sorted short list, from whichever end is nearer. */
function largest<T>(list: List<Item<T>>, rank: number, algebra: Algebra<T>): Item<T> {
  if (algebra.largest) return algebra.largest(list.toArray(), rank);
  const fromTop = 2 * rank <= list.length + 1;
  const [better, worse] = fromTop ? (['max', 'min'] as const) : (['min', 'max'] as const);
  const places = fromTop ? rank : list.length + 1 - rank;
  const sorted: Item<T>[] = [];
  for (let i = 0; i < list.length; i++) {
    let item = list.at(i);
    sorted.forEach((held, place) => {
      sorted[place] = algebra.apply(better, held, item);
      if (place + 1 < places) item = algebra.apply(worse, held, item);
    });
    if (sorted.length < places) sorted.push(item);
  }
  return sorted[places - 1];
}

/** Whole exponents multiply out, so that a negative base works. */
function power<T>(base: Item<T>, exponent: Item<T>, algebra: Algebra<T>): Item<T> {
  if (typeof exponent !== 'number' || !Number.isInteger(exponent) || Math.abs(exponent) > 1024) {
    return algebra.apply('exp', algebra.apply('multiply', exponent, algebra.apply('log', base)));
  }
  if (exponent < 0) return algebra.apply('divide', 1, power(base, -exponent, algebra));
  if (exponent <= 1) return exponent === 0 ? 1 : base;
  const root = power(base, exponent >> 1, algebra);
  const even = algebra.apply('multiply', root, root);
  return exponent % 2 === 0 ? even : algebra.apply('multiply', even, base);
}
