// A formula's derivatives by every item of a list, in one sweep backwards (Griewank and Walther, 2008). They cost a few
// times the formula itself, however long the list is.
import { evaluate, List, type Value } from './evaluate.js';
import type { Term } from './link.js';
import { ARITHMETIC, type Arithmetic } from './operations.js';
import { parse, type Expression } from './parse.js';
import type { Program } from './program.js';
import type { Names } from './scope.js';

/**
 * Each operation as a formula in its operands a, b and c, and what it hands back to each of them, given its result y and
 * that result's adjoint g. A branch that was not taken has an adjoint of 0, which must not meet an infinite slope.
 */
const RULES: Readonly<Record<Arithmetic, readonly [value: string, ...adjoints: (string | undefined)[]]>> = {
  copy: ['a', 'g'],
  negate: ['-a', '-g'],
  abs: ['abs(a)', 'if(a < 0, -g, g)'],
  sqrt: ['sqrt(a)', 'if(g, g / (2 * y), 0)'],
  exp: ['exp(a)', 'if(g, g * y, 0)'],
  log: ['log(a)', 'if(g, g / a, 0)'],
  add: ['a + b', 'g', 'g'],
  subtract: ['a - b', 'g', '-g'],
  multiply: ['a * b', 'if(g, g * b, 0)', 'if(g, g * a, 0)'],
  divide: ['a / b', 'if(g, g / b, 0)', 'if(g, -g * y / b, 0)'],
  min: ['min(a, b)', 'g * (a <= b)', 'g * (b < a)'],
  max: ['max(a, b)', 'g * (b <= a)', 'g * (a < b)'],
  less: ['a < b'],
  atMost: ['a <= b'],
  equal: ['a == b'],
  unequal: ['a != b'],
  multiplyAdd: ['a * b + c', 'if(g, g * b, 0)', 'if(g, g * a, 0)', 'g'],
  select: ['if(a, b, c)', undefined, 'if(a, g, 0)', 'if(a, 0, g)'],
};

const parsed = new Map<string, Expression>();

interface Node {
  readonly term: Term;
  /** Whether it depends on the list. */
  readonly varies: boolean;
  adjoint?: Term;
}

/** An expression, and those that it names, each after those that it names in turn. */
export interface Defined {
  readonly expression: Expression;
  readonly definitions?: Readonly<Record<string, Expression>>;
}

/** Adds to `program` a formula and its derivatives by each item of the list `S`. Comparisons count as flat. */
export function withGradient(
  program: Program,
  { expression, definitions = {} }: Defined,
  S: readonly Term[],
  others: Names,
): { value: Term; gradient: Term[] } {
  function emit(source: string, names: Names): Term {
    if (!parsed.has(source)) parsed.set(source, parse(source));
    return program.with(names).value(parsed.get(source) as Expression);
  }
  const tape: { operation: Arithmetic; operands: (Node | number)[]; names: Names; result: Node }[] = [];
  const varies = (operand: Node | number): operand is Node => typeof operand === 'object' && operand.varies;

  function apply(operation: Arithmetic, ...operands: (Node | number)[]): Node | number {
    const [a, b = 0, c = 0] = operands.map((operand) => (typeof operand === 'number' ? operand : operand.term));
    if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number') return ARITHMETIC[operation](a, b, c);
    const result = { term: emit(RULES[operation][0], { a, b, c }), varies: operands.some(varies) };
    if (result.varies) tape.push({ operation, operands, names: { a, b, c, y: result.term }, result });
    return result;
  }

  const fixed = (term: Term): Node | number => (typeof term === 'number' ? term : { term, varies: false });
  const inputs = S.map((term): Node => ({ term, varies: true }));
  const names = new Map<string, Value<Node>>([['S', List.of<Node | number>(inputs)]]);
  for (const [name, value] of Object.entries(others))
    names.set(name, Array.isArray(value) ? List.of(value.map(fixed)) : fixed(value as Term));
  for (const [name, definition] of Object.entries(definitions)) names.set(name, evaluate(definition, { names, apply }));
  const whole = evaluate(expression, { names, apply });
  const output = whole instanceof List ? whole.at(0) : whole;
  if (varies(output)) output.adjoint = 1;

  for (const { operation, operands, names: own, result } of tape.reverse()) {
    const { adjoint: g } = result;
    operands.forEach((operand, place) => {
      const rule = RULES[operation][1 + place];
      if (g === undefined || rule === undefined || !varies(operand)) return;
      operand.adjoint = emit('a + b', { a: operand.adjoint ?? 0, b: emit(rule, { ...own, g }) });
    });
  }
  return {
    value: typeof output === 'number' ? output : output.term,
    gradient: inputs.map(({ adjoint = 0 }) => adjoint),
  };
}
