// Chooses the finest grid, and shares the tolerance between its bounds and the extrapolation beyond it.
import type { PricingContext } from '../../../methods/method.js';
import { pow } from '../../../numerics/elementary.js';
import { Z_95 } from '../../../numerics/moments.js';
import { exerciseGrid, refined } from '../grid.js';
import { allowedWidth } from '../route.js';
import { ladderOn, ratiosOf, type Ladder, type Measured } from './ladder.js';
import { effectivePeriods, RUNG_RATIO, type Law } from './laws.js';

/** The share of the width for the extrapolation's margins. A finer grid costs more than it saves below about a quarter. */
const MARGIN_SHARE = 0.25;

/** Where the margins leave the bounds less than `least` of the width, those are made `ofMargins` as wide as the margins. */
const BOUNDS_SHARE = { least: 0.4, ofMargins: 0.5 };

/** Kept back from the bounds: for the ladder's noise, and for each unit of weight that the policy's loss has. */
const RESERVE = { noise: 0.06, perPolicyWeight: 0.25 };

/** A fixed grid is refined until each rung's periods are at least this many times the last's, but by no more than `most`. */
const REFINING = { leastRatio: 3, most: 256 };

/** It is enough to know the value of holding to this share of its distance below today's reward. */
const SHARE_OF_LEAD = 0.5;

export interface Plan {
  /** The coarsest grid's. */
  readonly periods: number;
  readonly price: number;
  /** The width for the bounds on the value of holding. */
  readonly boundsWidth: number;
  /** Whether exercising today looks best, and whether the tolerance looks within reach. */
  readonly isToday: boolean;
  readonly isReachable: boolean;
}

export function ladderOf(
  { problem }: PricingContext,
  law: Law,
  periods: number,
  fixedGrid?: readonly number[],
): Ladder {
  const pieces = pow(RUNG_RATIO, law.nestedGrids);
  if (!fixedGrid) return ladderOn(problem, law, exerciseGrid(problem, periods, pieces));
  for (let cuts = 1; ; cuts *= 2) {
    const ladder = ladderOn(problem, law, refined(problem, fixedGrid, cuts));
    const areApart = ratiosOf(ladder).every((ratio, i, all) => ratio >= REFINING.leastRatio * (all[i - 1] ?? 1));
    const isFine = ladder.grids[0].length > periods * pieces;
    if ((areApart && isFine) || cuts === REFINING.most) return cuts === 1 ? ladder : { ...ladder, reported: fixedGrid };
  }
}

/** The width of the extrapolation's margins on another ladder, if the shortfall follows its law. */
function marginsOn(other: Ladder, ladder: Ladder, { beyond, stdError }: Measured): number {
  const { law, grids } = ladder;
  const [before, after] = [grids[0], other.grids[0]].map(effectivePeriods);
  const marginsAt = (periods: number): number => {
    const { below, above } = law.extrapolate({ nearest: 1, ratio: RUNG_RATIO, extrapolated: 1, periods });
    return below + above;
  };
  const doubted = beyond.below + beyond.above + stdError * marginsAt(before);
  return doubted * pow(before / after, law.order) * (marginsAt(after) / marginsAt(before));
}

/** The plan that follows from what a ladder has shown. `mostHeld` is the most that its finest grid may be worth. */
export function planAfter(context: PricingContext, ladder: Ladder, measured: Measured, mostHeld: number): Plan {
  const { law } = ladder;
  const { held, beyond, rewardToday, stdError, policyWeight } = measured;
  const price = Math.max(held.value + beyond.likely, rewardToday);
  const lead = rewardToday - (mostHeld + beyond.likely + beyond.above + Z_95 * stdError);
  const width = Math.max(allowedWidth(context, price), SHARE_OF_LEAD * lead);
  const shareAt = (periods: number): number =>
    marginsOn(ladderOf(context, law, periods), ladder, measured) / width || 0;
  const periods = law.choices.find((choice) => shareAt(choice) <= MARGIN_SHARE) ?? Math.max(...law.choices);
  const taken = shareAt(periods);
  const left = (1 - taken) / (1 + RESERVE.noise + RESERVE.perPolicyWeight * policyWeight);
  const isReachable = taken <= 1 - BOUNDS_SHARE.least;
  const share = isReachable ? left : Math.max(BOUNDS_SHARE.ofMargins * taken, BOUNDS_SHARE.least);
  return { periods, price, boundsWidth: share * width, isToday: lead > 0, isReachable };
}
