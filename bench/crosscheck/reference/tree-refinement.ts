// How the trees for continuous exercise on two and three assets find their value and its error.
import { rewardOf } from './events.js';
import type { Jumps } from './laws.js';
import type { Market } from './market.js';
import { extrapolations, refine, type Accuracy } from './refinement.js';
import type { ContractTerms, Reference } from './terms.js';

const WANTED_ERROR = 3e-4;

export interface Tree {
  readonly finenesses: readonly number[];
  /**
   * As a share of the value. The boundary falls between nodes, which adds noise that two extrapolations may share; more
   * in the money, where it may pass within a cell of today's prices.
   */
  readonly leastError: Readonly<Record<'outOfTheMoney' | 'inTheMoney', number>>;
  valueAt(fineness: number, market: Market, contract: ContractTerms, jumps: readonly Jumps[]): number;
}

export function priceOnTree(
  tree: Tree,
  market: Market,
  contract: ContractTerms,
  accuracy: Accuracy,
  jumps: readonly Jumps[],
): Reference {
  const approximations = extrapolations(tree.finenesses, (fineness) => tree.valueAt(fineness, market, contract, jumps));
  const { value, error } = refine(approximations, accuracy, WANTED_ERROR);
  const paysToday = rewardOf(contract)(Float64Array.from(market.spots), 0) > 0;
  return { value, error: Math.max(error, tree.leastError[paysToday ? 'inTheMoney' : 'outOfTheMoney'] * value) };
}
