import type { Names } from '../../formulas/scope.js';
import type { Dependence } from '../dependence.js';

/** A built-in underlying as a formula in the prices `S`; nothing where it depends on past prices too. */
export function formulaOfUnderlying(
  underlying: Dependence,
  spots: readonly number[],
): { source: string; names: Names } | undefined {
  switch (underlying.kind) {
    case 'basket':
      return { source: 'sum(weights * S)', names: { weights: underlying.weights } };
    case 'product': {
      const names = { powers: underlying.powers, spots };
      return { source: 'exp(sum(powers * log(spots))) * exp(sum(powers * log(S / spots)))', names };
    }
    case 'ranking':
      return { source: underlying.sign > 0 ? 'max(S)' : 'min(S)', names: {} };
    default:
      return undefined;
  }
}
