// Where an option's payment jumps: at a knock-out's levels, and at a custom payoff's comparisons.
import { parse } from '../../formulas/parse.js';
import type { Names } from '../../formulas/scope.js';
import type { Timeline } from '../../paths/timeline.js';
import { marginsIn } from '../comparisons.js';
import type { Dependence, Edge } from '../dependence.js';
import { readsOneValue } from '../drivers.js';
import type { OptionSpec } from './schema.js';

/** An underlying as a formula; nothing where it depends on the past. */
function formulaOf(underlying: Dependence): [string, Names] | undefined {
  if (underlying.kind === 'basket') return ['sum(weights * S)', { weights: underlying.weights }];
  if (underlying.kind === 'product') return ['exp(sum(powers * log(S)))', { powers: underlying.powers }];
  return underlying.kind === 'ranking' ? [underlying.sign > 0 ? 'max(S)' : 'min(S)', {}] : undefined;
}

export function edgesOfKnockOut({ knockOut }: OptionSpec, watched: Dependence, { isDate }: Timeline): Edge[] {
  const [formula, names] = formulaOf(watched) ?? [];
  if (!formula) return [];
  const levels = [knockOut?.above, knockOut?.below].filter((level) => level !== undefined);
  return levels.map((level) => ({
    margin: { expression: parse(`${formula} - level`) },
    names: { ...names, level },
    isWatched: (step) => Number(isDate[step + 1]),
  }));
}

export function edgesOfPayoff(paying: Dependence, assets: number, { times, canExercise }: Timeline): Edge[] {
  if (paying.kind !== 'formula') return [];
  return marginsIn(paying.payoff)
    .filter((expression) => readsOneValue(expression, assets))
    .map((expression) => ({
      margin: { expression },
      names: { t: (step) => times[step + 1] },
      isWatched: (step) => Number(canExercise[step + 1]),
    }));
}
