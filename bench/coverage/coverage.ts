import { priceLocally } from '../../client/local.js';
import { square, sum, tabulate } from '../../shared/numerics/elementary.js';
import { momentsOf, varianceOf, type Estimate } from '../../shared/numerics/moments.js';
import { validateStudy } from '../../shared/study/study.js';
import type { Document } from '../../shared/study/sweep.js';
import { maxCall, put } from '../studies.js';

export interface KnownContract {
  readonly name: string;
  readonly study: Document;
  /** By quadrature or a fine lattice, good to a small part of the interval's width. */
  readonly price: number;
}

export const KNOWN_CONTRACTS: readonly KnownContract[] = [
  { name: 'max call, 2 assets', study: maxCall(2, 0.005), price: 13.9018 },
  {
    name: 'max call, 3 unequal assets',
    study: maxCall(3, 0.005, {
      spot: [100, 90, 105],
      volatility: [0.1, 0.4, 0.25],
      dividend: [0.1, 0.06, 0.12],
      correlation: 0.2,
    }),
    price: 25.7264,
  },
  { name: 'put, 50 dates', study: put({ exercise: 'bermudan', dates: 50 }), price: 4.47781 },
  {
    name: 'put, far out of the money',
    study: { ...put({ exercise: 'bermudan', dates: 10, strike: 60 }, { spot: 100 }), tolerance: 0.05 },
    price: 0.00968105,
  },
  { name: 'American put', study: put({ exercise: 'american' }), price: 4.4866 },
];

export interface Coverage {
  /** The share of seeds whose interval holds the price. */
  readonly share: number;
  /** The lower bound's root mean square standard error, over its standard deviation across seeds. */
  readonly errorRatio: number;
}

/** Prices a contract under seeds 1 to `seeds`. */
export async function measureCoverage({ study, price }: KnownContract, seeds: number): Promise<Coverage> {
  const { scenarios } = await priceLocally(validateStudy({ ...study, sweep: { seed: tabulate(seeds, (i) => i + 1) } }));
  const holding = scenarios.filter(({ interval }) => interval && interval[0] <= price && price <= interval[1]);
  const lowers = scenarios.map(({ lower }) => lower as Estimate);
  const reported = sum(lowers.map(({ stdError }) => square(stdError))) / seeds;
  return {
    share: holding.length / seeds,
    errorRatio: Math.sqrt(reported / varianceOf(momentsOf(lowers.map(({ value }) => value)))),
  };
}
