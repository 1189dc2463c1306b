// Payoffs as trees that print themselves for the product and evaluate themselves here, so that no parser is shared.

const INFIX = {
  '+': (a: number, b: number): number => a + b,
  '-': (a: number, b: number): number => a - b,
  '*': (a: number, b: number): number => a * b,
  '/': (a: number, b: number): number => a / b,
  '<=': (a: number, b: number): number => Number(a <= b),
  '>=': (a: number, b: number): number => Number(a >= b),
  '==': (a: number, b: number): number => Number(a === b),
};
const UNARY = { abs: Math.abs, sqrt: Math.sqrt, exp: Math.exp, log: Math.log };
const OF_ALL_ASSETS = {
  'max(S)': (prices: Float64Array): number => prices.reduce((a, b) => Math.max(a, b)),
  'min(S)': (prices: Float64Array): number => prices.reduce((a, b) => Math.min(a, b)),
  'mean(S)': (prices: Float64Array): number => prices.reduce((a, b) => a + b) / prices.length,
  'largest(S, 2)': secondLargest,
};

export type Infix = keyof typeof INFIX;
export type OfAllAssets = keyof typeof OF_ALL_ASSETS;

export type Formula =
  | number
  | { readonly kind: 'time' }
  | { readonly kind: 'asset'; readonly index: number }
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
export const infix = (a: Formula, name: Infix, b: Formula): Formula => ({ kind: 'infix', name, operands: [a, b] });

export function call(name: keyof typeof UNARY | 'max' | 'min' | 'if', ...operands: Formula[]): Formula {
  return { kind: 'call', name, operands };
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

  const operands = formula.operands.map(compile);
  const [a, b, c] = operands;
  if (formula.kind === 'infix') {
    const operate = INFIX[formula.name];
    return (prices, time) => operate(a(prices, time), b(prices, time));
  }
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
  if (typeof formula === 'number' || formula.kind === 'time' || formula.kind === 'all') return formula;
  if (formula.kind === 'asset') return replace(formula.index);
  return { ...formula, operands: formula.operands.map((operand) => substitute(operand, replace)) };
}
