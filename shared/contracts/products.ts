// Reads a payoff for one product of powers of the prices that is all it depends on, such as S[1] * S[2] or S[1] / S[2].
import { evaluate, List, type Algebra } from '../formulas/evaluate.js';
import { ARITHMETIC, type Arithmetic } from '../formulas/operations.js';
import type { Expression } from '../formulas/parse.js';
import { identityOf, type Combination } from './drivers.js';

/** By asset; none is 0. */
type Powers = Combination['weights'];

/** A multiple of a product of powers, some other function of one, or neither. */
type Form = { readonly kind: 'multiple' | 'function'; readonly powers: Powers } | { readonly kind: 'neither' };

const CONSTANT: Form = { kind: 'multiple', powers: new Map() };

/** The powers to which an operation raises each of its operands. */
const RAISES: Partial<Record<Arithmetic, readonly number[]>> = {
  negate: [1],
  sqrt: [0.5],
  multiply: [1, 1],
  divide: [1, -1],
};

function productOf(factors: readonly Powers[], raises: readonly number[]): Form {
  const powers = new Map<number, number>();
  factors.forEach((factor, i) => {
    for (const [asset, power] of factor) powers.set(asset, (powers.get(asset) ?? 0) + raises[i] * power);
  });
  return { kind: 'multiple', powers: new Map([...powers].filter(([, power]) => power !== 0)) };
}

function formAfter(operation: Arithmetic, operands: readonly Form[]): Form {
  const known = operands.filter((operand) => operand.kind !== 'neither');
  if (known.length < operands.length) return { kind: 'neither' };
  const all = known.map(({ powers }) => powers);
  const raises = RAISES[operation];
  if (raises && known.every(({ kind }) => kind === 'multiple')) return productOf(all, raises);
  const varying = all.filter(({ size }) => size > 0);
  const distinct = new Set(varying.map((weights) => identityOf({ kind: 'product', weights })));
  if (distinct.size > 1) return { kind: 'neither' };
  return varying.length > 0 ? { kind: 'function', powers: varying[0] } : CONSTANT;
}

/** Nothing unless it is of two prices or more. Prices must stay positive, for the product to have a logarithm. */
export function productIn(payoff: Expression, assets: number): Combination | undefined {
  const algebra: Algebra<Form> = {
    names: new Map<string, Form | List<Form>>([
      ['S', new List<Form>(assets, (asset) => ({ kind: 'multiple', powers: new Map([[asset, 1]]) }))],
      ['t', CONSTANT],
    ]),
    apply(operation, ...operands) {
      const [a, b = 0, c = 0] = operands;
      if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number')
        return ARITHMETIC[operation](a, b, c);
      return formAfter(
        operation,
        operands.map((operand) => (typeof operand === 'number' ? CONSTANT : operand)),
      );
    },
  };
  const form = evaluate(payoff, algebra);
  if (typeof form === 'number' || form instanceof List || form.kind === 'neither') return undefined;
  return form.powers.size > 1 ? { kind: 'product', weights: form.powers } : undefined;
}
