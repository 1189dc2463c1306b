// How Barraquand and Martineau (1995, section V.D) cut the state space into cells.
import { pow, tabulate } from '../../numerics/elementary.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import { KeyedPaths } from '../chain/paths.js';
import type { Scheme } from '../chain/shards.js';

/** The share of the paths in each of the two outer cells. Less resolves the tails, and widens the other cells. */
const TAIL = 0.001;

/** Whether the key is a price that moves in proportion to its level, rather than a difference of prices. */
function isPrice({ model, contract, spec }: Problem): boolean {
  const { weights = [] } = contract;
  return model.proportional && typeof optionOf({ spec }).strike === 'number' && weights.every((weight) => weight >= 0);
}

/** Strata of the underlying. The paper's, of the payoff, would put all paths that are out of the money in one cell. */
export const strata: Scheme = {
  paths: ({ problem }) => new KeyedPaths(problem, optionOf(problem).strike === 'floating' ? 'moneyness' : 'underlying'),
  spacing(quantile, cells, problem) {
    if (cells === 2) return [quantile(0.5)];
    const [low, high] = [quantile(TAIL), quantile(1 - TAIL)];
    const logarithmic = low > 0 && isPrice(problem);
    const edge = (share: number): number => (logarithmic ? low * pow(high / low, share) : low + share * (high - low));
    return tabulate(cells - 1, (i) => edge(i / (cells - 2)));
  },
};
