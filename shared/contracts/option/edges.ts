// Where an option's payment jumps: at a knock-out's levels, and at a custom payoff's comparisons.
import { parse } from '../../formulas/parse.js';
import type { Timeline } from '../../paths/timeline.js';
import { marginsIn } from '../comparisons.js';
import type { ContractSetup } from '../contract.js';
import type { Dependence, Edge } from '../dependence.js';
import { readsOneValue } from '../drivers.js';
import { formulaOfUnderlying } from './formula.js';
import type { OptionSpec } from './schema.js';

export function edgesOfKnockOut({ knockOut }: OptionSpec, watched: Dependence, setup: ContractSetup): Edge[] {
  const formula = formulaOfUnderlying(watched, setup.market.spots);
  if (!formula) return [];
  const { isDate } = setup.timeline;
  const levels = [knockOut?.above, knockOut?.below].filter((level) => level !== undefined);
  return levels.map((level) => ({
    margin: { expression: parse(`${formula.source} - level`) },
    names: { ...formula.names, level },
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
