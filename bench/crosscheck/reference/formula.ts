// Payoffs as trees that print themselves for the product and evaluate themselves here, so that no parser is shared.

/** Each operator has a closure of its own, which runs faster than one that calls the operator. */
const INFIX = {
  '+': (a, b) => (prices, time) => a(prices, time) + b(prices, time),
  '-': (a, b) => (prices, time) => a(prices, time) - b(prices, time),
  '*': (a, b) => (prices, time) => a(prices, time) * b(prices, time),
  '/': (a, b) => (prices, time) => a(prices, time) / b(prices, time),
  '<=': (a, b) => (prices, time) => (a(prices, time) <= b(prices, time) ? 1 : 0),
  '>=': (a, b) => (prices, time) => (a(prices, time) >= b(prices, time) ? 1 : 0),
  '==': (a, b) => (prices, time) => (a(prices, time) === b(prices, time) ? 1 : 0),
} satisfies Record<string, (a: Evaluator, b: Evaluator) => Evaluator>;
const UNARY = { abs: Math.abs, sqrt: Math.sqrt, exp: Math.exp, log: Math.log };
const OF_ALL_ASSETS = {
  'max(S)': largest,
  'min(S)': smallest,
  'mean(S)': mean,
  'largest(S, 2)': secondLargest,
};

export type Infix = keyof typeof INFIX;
export type OfAllAssets = keyof typeof OF_ALL_ASSETS;

export type Formula =
  | number
  | { readonly kind: 'time' }
  | { readonly kind: 'asset'; readonly index: number }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'performance'; readonly name: 'max' | 'min'; readonly against: string }
  | { readonly kind: 'all'; readonly name: OfAllAssets }
  | { readonly kind: 'infix'; readonly name: Infix; readonly operands: readonly Formula[] }
  | {
      readonly kind: 'call';
      readonly name: keyof typeof UNARY | 'max' | 'min' | 'if';
      readonly operands: readonly Formula[];
    };

export type Evaluator = (prices: Float64Array, time: number) => number;

export const TIME: Formula = { kind: 'time' };
/** Assets are counted from 0 here, and from 1 in print. */
export const asset = (index: number): Formula => ({ kind: 'asset', index });
export const ofAllAssets = (name: OfAllAssets): Formula => ({ kind: 'all', name });
/** A term sheet's constant, definition, state or value. */
export const named = (name: string): Formula => ({ kind: 'name', name });
/** The best or worst of the prices, each divided by its level in a named constant. */
export const performance = (name: 'max' | 'min', against: string): Formula => ({ kind: 'performance', name, against });
export const infix = (a: Formula, name: Infix, b: Formula): Formula => ({ kind: 'infix', name, operands: [a, b] });

export function call(name: keyof typeof UNARY | 'max' | 'min' | 'if', ...operands: Formula[]): Formula {
  return { kind: 'call', name, operands };
}

export function isComparison(formula: Formula): boolean {
  return typeof formula !== 'number' && formula.kind === 'infix' && ['<=', '>=', '=='].includes(formula.name);
}

const isKind = (kind: 'asset' | 'time', formula: Formula): boolean =>
  typeof formula !== 'number' && formula.kind === kind;
const operandsOf = (formula: Formula): readonly Formula[] =>
  typeof formula !== 'number' && 'operands' in formula ? formula.operands : [];

export function mentionsTime(formula: Formula): boolean {
  return isKind('time', formula) || operandsOf(formula).some(mentionsTime);
}

/** The numbers that a formula compares a price or the time with, at which it may jump. */
export function levelsComparedWith(kind: 'asset' | 'time', formula: Formula): number[] {
  const operands = operandsOf(formula);
  const isTrigger = isComparison(formula) && operands.some((operand) => isKind(kind, operand));
  if (isTrigger) return operands.filter((operand) => typeof operand === 'number');
  return operands.flatMap((operand) => levelsComparedWith(kind, operand));
}

// Plain loops, since these run at every node of every lattice.
function largest(prices: Float64Array): number {
  let most = prices[0];
  for (let i = 1; i < prices.length; i++) most = Math.max(most, prices[i]);
  return most;
}

function smallest(prices: Float64Array): number {
  let least = prices[0];
  for (let i = 1; i < prices.length; i++) least = Math.min(least, prices[i]);
  return least;
}

function mean(prices: Float64Array): number {
  let total = 0;
  for (let i = 0; i < prices.length; i++) total += prices[i];
  return total / prices.length;
}

function secondLargest(prices: Float64Array): number {
  let [first, second] = [-Infinity, -Infinity];
  for (const price of prices) {
    second = Math.max(second, Math.min(first, price));
    first = Math.max(first, price);
  }
  return second;
}

/** The formula in the language of a study's `payoff`. */
export function print(formula: Formula): string {
  if (typeof formula === 'number') return formula < 0 ? `(${formula})` : `${formula}`;
  const bracketed = (operand: Formula): string =>
    typeof operand !== 'number' && operand.kind === 'infix' ? `(${print(operand)})` : print(operand);
  switch (formula.kind) {
    case 'time':
      return 't';
    case 'asset':
      return `S[${formula.index + 1}]`;
    case 'performance':
      return `${formula.name}(S / ${formula.against})`;
    case 'name':
    case 'all':
      return formula.name;
    case 'infix':
      return formula.operands.map(bracketed).join(` ${formula.name} `);
    case 'call':
      return `${formula.name}(${formula.operands.map(print).join(', ')})`;
  }
}

export function compile(formula: Formula): Evaluator {
  if (typeof formula === 'number') return () => formula;
  if (formula.kind === 'time') return (_, time) => time;
  if (formula.kind === 'asset') return (prices) => prices[formula.index];
  if (formula.kind === 'all') return OF_ALL_ASSETS[formula.name];
  if (formula.kind === 'name' || formula.kind === 'performance') throw new Error(`${print(formula)} is not bound`);

  const operands = formula.operands.map(compile);
  const [a, b, c] = operands;
  if (formula.kind === 'infix') return INFIX[formula.name](a, b);
  switch (formula.name) {
    case 'if':
      return (prices, time) => (a(prices, time) !== 0 ? b(prices, time) : c(prices, time));
    case 'max':
      return operands.reduce((x, y) => (prices, time) => Math.max(x(prices, time), y(prices, time)));
    case 'min':
      return operands.reduce((x, y) => (prices, time) => Math.min(x(prices, time), y(prices, time)));
    default: {
      const operate = UNARY[formula.name];
      return (prices, time) => operate(a(prices, time));
    }
  }
}

/** The formula with something else in place of each single asset. Functions of all assets stay as they are. */
export function substitute(formula: Formula, replace: (index: number) => Formula): Formula {
  if (typeof formula === 'number') return formula;
  if (formula.kind === 'asset') return replace(formula.index);
  if (!('operands' in formula)) return formula;
  return { ...formula, operands: formula.operands.map((operand) => substitute(operand, replace)) };
}
