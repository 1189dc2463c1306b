// Puts what a term sheet's names stand for in their place, which leaves formulas of the prices and time alone.
import { asset, call, compile, infix, isComparison, type Formula } from './formula.js';

export interface Scope {
  readonly assets: number;
  /** A list has a number for each asset. */
  readonly names: Readonly<Record<string, Formula | readonly number[]>>;
}

const isList = (meaning: Formula | readonly number[]): meaning is readonly number[] => Array.isArray(meaning);
const NO_PRICES = new Float64Array(0);

function meaningOf(name: string, { names }: Scope): Formula | readonly number[] {
  if (name in names) return names[name];
  throw new Error(`"${name}" is not defined`);
}

/** The formula without names, and with the parts that are known worked out. */
export function bind(formula: Formula, scope: Scope): Formula {
  if (typeof formula === 'number') return formula;
  if (formula.kind === 'name') {
    const meaning = meaningOf(formula.name, scope);
    if (isList(meaning)) throw new Error(`"${formula.name}" is a list`);
    return bind(meaning, scope);
  }
  if (formula.kind === 'performance') {
    const levels = meaningOf(formula.against, scope);
    const ratios = Array.from({ length: scope.assets }, (_, i) =>
      infix(asset(i), '/', isList(levels) ? levels[i] : bind(levels, scope)),
    );
    return call(formula.name, ...ratios);
  }
  if (!('operands' in formula)) return formula;
  const operands = formula.operands.map((operand) => bind(operand, scope));
  if (formula.name === 'if' && typeof operands[0] === 'number') return operands[operands[0] === 0 ? 2 : 1];
  const bound = { ...formula, operands };
  return operands.every((operand) => typeof operand === 'number') ? compile(bound)(NO_PRICES, 0) : bound;
}

/** Every value that a formula without names may take. Throws if they are not finitely many. */
export function possibleValues(formula: Formula): number[] {
  if (typeof formula === 'number') return [formula];
  if (isComparison(formula)) return [0, 1];
  if (!('operands' in formula)) throw new Error('the reference takes only states with finitely many values');
  if (formula.name === 'if') return [...new Set(formula.operands.slice(1).flatMap(possibleValues))];
  const combinations = formula.operands
    .map(possibleValues)
    .reduce<number[][]>((lists, values) => lists.flatMap((list) => values.map((value) => [...list, value])), [[]]);
  return [...new Set(combinations.map((operands) => compile({ ...formula, operands })(NO_PRICES, 0)))];
}
