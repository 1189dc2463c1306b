// The basis for a user's own payoff.
import type { FormulaDependence } from '../../../contracts/dependence.js';
import type { Row } from '../../../formulas/block.js';
import { List } from '../../../formulas/evaluate.js';
import type { Term } from '../../../formulas/link.js';
import type { Expression } from '../../../formulas/parse.js';
import { hull, rangeOf } from '../../../formulas/range.js';
import type { Scope } from '../../../formulas/scope.js';
import type { Basis } from './basis.js';
import { addPayoff } from './payoff.js';

/** The names that a user's formula may use. */
function userScope({ before, problem }: Basis, S: readonly Row[]): Scope {
  return before.with({ S, t: (step) => problem.timeline.times[step] });
}

/** A user's feature over its size at prices around today's, since the fit's penalty takes features to be about 1. */
function ofUnitSize(basis: Basis, hint: Expression): Term {
  const { priceLevels, timeline } = basis.problem;
  const S = List.of(priceLevels.map((level) => hull(level / 2, level)));
  const { low, high } = rangeOf(hint, { S, t: hull(0, timeline.maturity) });
  const size = Math.max(-low, high);
  const value = userScope(basis, basis.paths.prices).value(hint);
  return basis.before.with({ value, size: size > 0 && size < Infinity ? size : 1 }).value('value / size');
}

export function addFormula(basis: Basis, formula: FormulaDependence, moneyness: Row): void {
  const { payoff, hints } = formula;
  addPayoff(basis, {
    ...formula,
    at: (prices) => (prices === basis.paths.prices ? moneyness : userScope(basis, prices).value(payoff)),
    hints: hints.map((hint) => ofUnitSize(basis, hint)),
    isAlone: hints.length === 0,
  });
}
