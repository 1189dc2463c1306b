// How large lattices are. Work grows with the fineness to the power of the assets plus two, so more assets get less.
import { sum } from '../../../numerics/elementary.js';
import type { Problem } from '../../../problem/problem.js';

export interface Sizes {
  /** The coarsest lattice's fineness. */
  readonly coarsest: number;
  /** The standard deviations that a lattice spans from its centre. */
  readonly reach: number;
  /** What paths beyond those, and float32, may change, as a share of the value. */
  readonly leftOut: number;
  /** How far an extrapolation may be off though the one before agrees, as a share of the value at a coarseness of 1. */
  readonly swing: number;
  /** What jumps add to that, at a fineness of 1. */
  readonly swingOfJumps?: number;
}

/**
 * By assets. The margins hold what far finer lattices gave for random options, and are generous where those are cheap.
 * On six assets, three lattices that are fine enough to extrapolate from would take longer than a ladder.
 */
const SIZES: Readonly<Record<number, Sizes>> = {
  2: { coarsest: 8, reach: 5, leftOut: 6e-5, swing: 0.015 },
  3: { coarsest: 4, reach: 4.5, leftOut: 1e-4, swing: 0.015 },
  4: { coarsest: 2.5, reach: 4, leftOut: 3e-4, swing: 0.005 },
  5: { coarsest: 1.83, reach: 3.5, leftOut: 4e-4, swing: 0.0015 },
};

/** Jumps add to what is `leftOut`, as the edge stops some, and each that is expected adds to the swing, up to `most`. */
const OF_JUMPS = { leftOut: 2e-4, swing: 0.002, most: 10 };

export function hasSizes({ model }: Problem): boolean {
  return model.assets in SIZES;
}

export function sizesFor({ model, timeline }: Problem): Sizes {
  const sizes = SIZES[model.assets];
  const expected = timeline.maturity * sum(model.jumpLaws?.map(({ intensity }) => intensity) ?? []);
  if (expected === 0) return sizes;
  const swingOfJumps = OF_JUMPS.swing * Math.min(expected, OF_JUMPS.most);
  return { ...sizes, leftOut: sizes.leftOut + OF_JUMPS.leftOut, swingOfJumps };
}
