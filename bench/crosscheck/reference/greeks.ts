// Greeks by central differences of the reference's prices. Each is taken twice, the second time on a finer grid and
// with half the step, so that the change shows both the grid's error and the difference quotient's.
import { Inputs, type Input } from './bumps.js';
import { referencePrice } from './index.js';
import type { Reference, Terms } from './terms.js';

export interface ReferenceGreek extends Reference {
  /** Where a result's `greeks` has it, such as ['gamma', 0, 1]. */
  readonly path: readonly (string | number)[];
}

/** How many times longer steps are where a grid's error is noisier. Continuous exercise on one asset has the least. */
const COARSENESS = { oneAssetAmerican: 1, oneAsset: 3, twoAssets: 6 };

type Move = readonly [input: Input, steps: number];

function differences(terms: Terms, grid: number, coarseness: number): Omit<ReferenceGreek, 'error'>[] {
  const inputs = new Inputs(terms);
  const stepOf = ({ step }: Input): number => coarseness * step;
  const priceAfter = (...moves: Move[]): number => {
    const moved = moves.reduce((sofar, [input, steps]) => input.move(sofar, steps * stepOf(input)), terms);
    return referencePrice(moved, { grid, laidOutFor: terms }).value;
  };
  const slope = (input: Input): number => (priceAfter([input, 1]) - priceAfter([input, -1])) / (2 * stepOf(input));
  const slopes = (path: string[], each: Input[]): Omit<ReferenceGreek, 'error'>[] =>
    each.map((input, i) => ({ path: [...path, i], value: slope(input) }));

  const { spots, correlation } = inputs;
  const centre = priceAfter();
  const sides = spots.map((spot) => ({ up: priceAfter([spot, 1]), down: priceAfter([spot, -1]) }));
  const bends = sides.map(({ up, down }) => up - 2 * centre + down);
  const crossGamma = (): number => {
    const [a, b] = spots;
    const diagonalBend = priceAfter([a, 1], [b, 1]) - 2 * centre + priceAfter([a, -1], [b, -1]);
    return (diagonalBend - bends[0] - bends[1]) / (2 * stepOf(a) * stepOf(b));
  };
  return [
    ...sides.map(({ up, down }, i) => ({ path: ['delta', i], value: (up - down) / (2 * stepOf(spots[i])) })),
    ...bends.map((bend, i) => ({ path: ['gamma', i, i], value: bend / stepOf(spots[i]) ** 2 })),
    ...(spots.length === 2 ? [{ path: ['gamma', 0, 1], value: crossGamma() }] : []),
    ...slopes(['vega'], inputs.volatilities),
    { path: ['rho'], value: slope(inputs.rate) },
    { path: ['theta'], value: slope(inputs.time) },
    ...(correlation ? [{ path: ['correlation', 0, 1], value: slope(correlation) }] : []),
    ...slopes(['dividend'], inputs.dividends),
    ...Object.entries(inputs.parameters).flatMap(([name, each]) => slopes(['parameters', name], each)),
  ];
}

function coarsenessOf({ model, contract }: Terms): number {
  if (model.spot.length > 2) throw new Error("the reference's Greeks take at most two assets");
  if (model.spot.length === 2) return COARSENESS.twoAssets;
  const isAmerican = contract.type !== 'term-sheet' && contract.exercise === 'american';
  return isAmerican ? COARSENESS.oneAssetAmerican : COARSENESS.oneAsset;
}

/** Of the symmetric matrices, only the entries on and above the diagonal. */
export function referenceGreeks(terms: Terms): ReferenceGreek[] {
  const coarseness = coarsenessOf(terms);
  const [coarse, fine] = [differences(terms, 0, 2 * coarseness), differences(terms, 1, coarseness)];
  return fine.map(({ path, value }, i) => ({ path, value, error: Math.abs(value - coarse[i].value) }));
}
