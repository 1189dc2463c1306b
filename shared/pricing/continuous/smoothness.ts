// Whether a payoff may be exercised on a jump or a ridge, where a grid's shortfall falls only as 1 / √dates.
import { evaluate, List, type Algebra } from '../../formulas/evaluate.js';
import { ARITHMETIC, type Arithmetic } from '../../formulas/operations.js';
import { parse } from '../../formulas/parse.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import { hasRidge } from '../../problem/ridge.js';

/** What a payoff may be exercised on. One that may have both a jump and a ridge counts as a `jump`. */
export type Roughness = 'smooth' | 'ridge' | 'jump';

/** How a value may bend as prices move. Nobody exercises in a valley, so only ridges matter in the end. A jump is both. */
interface Bends {
  readonly readsPrices: boolean;
  readonly ridge: boolean;
  readonly valley: boolean;
  readonly jump: boolean;
}

const STILL: Bends = { readsPrices: false, ridge: false, valley: false, jump: false };

const bendsOf = (value: Bends | number): Bends => (typeof value === 'number' ? STILL : value);

const flipped = (bends: Bends): Bends => ({ ...bends, ridge: bends.valley, valley: bends.ridge });

function together(parts: readonly Bends[]): Bends {
  const any = (key: keyof Bends): boolean => parts.some((part) => part[key]);
  return { readsPrices: any('readsPrices'), ridge: any('ridge'), valley: any('valley'), jump: any('jump') };
}

function bendsAfter(operation: Arithmetic, operands: readonly (Bends | number)[]): Bends {
  const parts = operands.map(bendsOf);
  const all = together(parts);
  const eitherWay = together([all, flipped(all)]);
  const jumping = { ...all, ridge: all.readsPrices, valley: all.readsPrices, jump: all.readsPrices };
  const factor = operation === 'divide' ? operands[1] : operands.find((operand) => typeof operand === 'number');
  switch (operation) {
    case 'copy':
    case 'add':
    case 'exp':
    case 'log':
    case 'sqrt':
      return all;
    case 'negate':
      return flipped(all);
    case 'subtract':
      return together([parts[0], flipped(parts[1])]);
    case 'multiply':
    case 'divide':
      return typeof factor !== 'number' ? eitherWay : factor < 0 ? flipped(all) : all;
    case 'max':
      return { ...all, valley: all.readsPrices };
    case 'min':
      return { ...all, ridge: all.readsPrices };
    case 'abs':
      return { ...eitherWay, valley: all.readsPrices };
    case 'select':
      return parts[0].readsPrices ? jumping : all;
    default:
      return jumping;
  }
}

function bendsOfPayoff(payoff: string, assets: number): Bends {
  const algebra: Algebra<Bends> = {
    names: new Map<string, Bends | List<Bends>>([
      ['S', new List(assets, () => ({ ...STILL, readsPrices: true }))],
      ['t', STILL],
    ]),
    apply(operation, ...operands) {
      const [a, b = 0, c = 0] = operands;
      const arePlain = typeof a === 'number' && typeof b === 'number' && typeof c === 'number';
      return arePlain ? ARITHMETIC[operation](a, b, c) : bendsAfter(operation, operands);
    },
  };
  const value = evaluate(parse(payoff), algebra);
  return bendsOf(value instanceof List ? value.at(0) : value);
}

/** `smooth` only where the payoff is proved to have neither a jump nor a ridge in the prices. */
export function roughnessOf(problem: Problem): Roughness {
  const { payoff } = optionOf(problem);
  if (payoff === undefined) return hasRidge(problem) ? 'ridge' : 'smooth';
  const { jump, ridge } = bendsOfPayoff(payoff, problem.model.assets);
  return jump ? 'jump' : ridge ? 'ridge' : 'smooth';
}

export function mayBeRough(problem: Problem): boolean {
  return roughnessOf(problem) !== 'smooth';
}
