// Takes away what hindsight adds to a bridged grid's value, by comparing two such grids.
import type { ExerciseRule, Pricing } from '../../../methods/method.js';
import { upperBoundOf } from '../../../methods/regression/trial.js';
import { pow } from '../../../numerics/elementary.js';
import { combineErrors, Z_95, type Estimate } from '../../../numerics/moments.js';
import { ownInterval, type Shortfall } from '../route.js';

/**
 * What hindsight adds on the finer grid, as a share of how much more it adds on one with a quarter of the periods. That
 * would be ⅓ if it fell as 1 / periods, but it falls with about this `order`. The shares hold a tree's values for pairs.
 */
const HINDSIGHT = { least: 0.25, likely: 0.4, most: 0.6, order: 0.85 };

/** Some falls only as 1 / √periods, and the rest may hide it. It is at most this share of what the bridge adds. */
const SLOW_SHARE = 0.05;

/** Bounds on the value of not exercising today. */
export interface Holding {
  readonly value: number;
  readonly lower: Estimate;
  readonly upper: Estimate;
}

/** Two nested grids with the bridge, and the allowance for slow hindsight on the finer. */
export interface Pair {
  readonly fine: Holding;
  readonly coarse: Holding;
  readonly slow: number;
}

/** Today's reward would hide how the value of holding changes from grid to grid. */
export function holdingOf({ price, lower, upper = lower, exerciseRule }: Pricing): Holding {
  const { policy, trial } = exerciseRule as ExerciseRule;
  if (policy) return { value: price, lower, upper };
  const { value: held, gap } = trial;
  return { value: held.value + gap.value / 2, lower: held, upper: upperBoundOf(trial) };
}

/** `plain` is the finer grid's pricing without the bridge. */
export function slowHindsightOf(fine: Holding, plain: Pricing): number {
  return SLOW_SHARE * Math.max(fine.value - plain.price, 0);
}

/** The width of the margins to expect with that many times the periods. */
export function marginsOf({ fine, coarse, slow }: Pair, factor: number): number {
  const { least, most, order } = HINDSIGHT;
  return ((most - least) * Math.abs(coarse.value - fine.value)) / pow(factor, order) + slow / Math.sqrt(factor);
}

/** The least width of the margins that rough values of the two grids allow. */
export function leastMarginsOf(fine: Estimate, coarse: Estimate): number {
  const lead = coarse.value - fine.value - Z_95 * combineErrors(fine.stdError, coarse.stdError);
  return (HINDSIGHT.most - HINDSIGHT.least) * Math.max(lead, 0);
}

/** The lower end of the interval for a `side` of −1, or else the upper, if hindsight has that share. */
function endOf({ fine, coarse }: Pair, side: -1 | 1, share: number): number {
  const [own, other] = side < 0 ? [fine.lower, coarse.upper] : [fine.upper, coarse.lower];
  const stdError = combineErrors((1 + share) * own.stdError, share * other.stdError);
  return own.value - share * (other.value - own.value) + side * Z_95 * stdError;
}

/** What continuous exercise adds to the `plain` pricing of a grid without the bridge. */
export function shortfallOf(plain: Pricing, pair: Pair): Shortfall {
  const { fine, coarse, slow } = pair;
  // Hindsight cannot have added more than the whole lead over a plain grid. Where the law says so, it does not yet hold.
  const [lead, byLaw] = [Math.max(fine.value - plain.price, 0), HINDSIGHT.likely * (coarse.value - fine.value)];
  const trusted = byLaw > lead ? lead / byLaw : 1;
  const shares = [trusted * HINDSIGHT.least, HINDSIGHT.most];
  const [low, high] = ownInterval(plain);
  const likely = Math.max(fine.value - byLaw - plain.price, 0);
  return {
    likely,
    least: Math.min(...shares.map((share) => endOf(pair, -1, share))) - slow - low,
    most: Math.max(...shares.map((share) => endOf(pair, 1, share))) - high,
    stdError: 0,
  };
}
