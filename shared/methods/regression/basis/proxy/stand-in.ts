// A lognormal variable that stands in for an option's underlying at maturity.
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import type { Black } from './black.js';

/** Keeps quotients finite where prices, as shares of the level, or their variances come to 0. */
export const LEAST = 1e-10;

/** As it is before a step, in terms that outlast the step. Prices are shares of the problem's level. */
export type StandInTerms = {
  readonly forward: Term;
  readonly strike: Term;
  /** From now to the maturity. */
  readonly discount: Term;
  /** The forward's logarithm moves by `movingShare` × Σ `loadings` × the assets' Brownian motions. */
  readonly movingShare: Term;
  readonly loadings: readonly Term[];
  /** Variances of the logarithm: in the coming step without jumps, after it, and in all. */
  readonly inStep: Term;
  readonly later: Term;
  readonly whole: Term;
};

/** What a step brought to Black's value, in terms with mean zero under the model's own measure. */
export interface Gains {
  readonly main: Term;
  /** A scope that `withReached` has made. */
  readonly moved: Scope;
  /** Parts that the main one may have too much or too little of. */
  readonly corrections: readonly Term[];
}

/** Names Black's value at the scope's `next` forward, `reached`, and its slopes by the logarithm and by the deviation. */
export function withReached(moved: Scope, black: Black): Scope {
  const { value, delta, vega } = black(moved, 'next', 'later');
  return moved.with({ reached: value, nextDelta: delta, nextVega: vega }).define({ nextSlope: 'nextDelta * next' });
}

export interface StandIn {
  readonly terms: StandInTerms;
  /** Terms of `before`: the slopes of the forward's logarithm by each asset's, and their own slopes. */
  readonly shares: readonly Term[];
  readonly curvatures: readonly Term[];
  /** The value's slope by each asset's random variance, given its `delta` and `vega` before the step. */
  varianceSlopes(delta: Term, vega: Term): Term[];
  /**
   * `step` is a scope of `after` that names the terms; Black's `value`, `delta` and `vega` before the step; the model's
   * `moves`, `shocks` and `sideShocks`; and `shock`, the normal that moved the forward's logarithm.
   */
  gains(step: Scope, black: Black): Gains;
}
