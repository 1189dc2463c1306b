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

/**
 * A long step may reach over a kink, such as where exercising today becomes best. So a Greek that changes by more than
 * `share` of itself is taken on ever shorter steps, in case it settles before the grid's noise takes over.
 */
const SETTLING = { share: 0.01, mostHalvings: 6 };

interface Difference {
  readonly path: ReferenceGreek['path'];
  value(): number;
}

function differences(terms: Terms, grid: number, coarseness: number): Difference[] {
  const inputs = new Inputs(terms);
  const stepOf = ({ step }: Input): number => coarseness * step;
  const priceAfter = (...moves: Move[]): number => {
    const moved = moves.reduce((sofar, [input, steps]) => input.move(sofar, steps * stepOf(input)), terms);
    return referencePrice(moved, { grid, laidOutFor: terms }).value;
  };
  const known = new Map<Input | undefined, number[]>();
  /** The prices a step up and a step down; without an input, the unmoved one. */
  function pricesBeside(input?: Input): number[] {
    const prices = known.get(input) ?? (input ? [priceAfter([input, 1]), priceAfter([input, -1])] : [priceAfter()]);
    known.set(input, prices);
    return prices;
  }
  const bendOf = ([up, down]: number[]): number => up - 2 * pricesBeside()[0] + down;
  const slope = (path: Difference['path'], input: Input): Difference => ({
    path,
    value: () => (pricesBeside(input)[0] - pricesBeside(input)[1]) / (2 * stepOf(input)),
  });
  const slopes = (path: string[], each: Input[]): Difference[] => each.map((input, i) => slope([...path, i], input));

  const { spots, correlation } = inputs;
  const crossGamma = (): number => {
    const [a, b] = spots;
    const diagonalBend = bendOf([priceAfter([a, 1], [b, 1]), priceAfter([a, -1], [b, -1])]);
    return (diagonalBend - bendOf(pricesBeside(a)) - bendOf(pricesBeside(b))) / (2 * stepOf(a) * stepOf(b));
  };
  return [
    ...slopes(['delta'], spots),
    ...spots.map((spot, i) => ({ path: ['gamma', i, i], value: () => bendOf(pricesBeside(spot)) / stepOf(spot) ** 2 })),
    ...(spots.length === 2 ? [{ path: ['gamma', 0, 1], value: crossGamma }] : []),
    ...slopes(['vega'], inputs.volatilities),
    slope(['rho'], inputs.rate),
    slope(['theta'], inputs.time),
    ...(correlation ? [slope(['correlation', 0, 1], correlation)] : []),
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
  const coarse = differences(terms, 0, 2 * coarseness);
  const finer = Array.from({ length: 1 + SETTLING.mostHalvings }, (_, k) => differences(terms, 1, coarseness / 2 ** k));
  return coarse.map(({ path, value: onCoarse }, i) => {
    const found: Reference[] = [];
    for (const each of finer) {
      const value = each[i].value();
      const error = Math.abs(value - (found.at(-1)?.value ?? onCoarse()));
      if (error <= SETTLING.share * Math.abs(value)) return { path, value, error };
      found.push({ value, error });
    }
    return { path, ...found[0] };
  });
}
