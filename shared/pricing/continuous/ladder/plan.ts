// Chooses the finest grid, and shares the tolerance between its bounds and the extrapolation beyond it.
import type { PricingContext } from '../../../methods/method.js';
import { pow, square } from '../../../numerics/elementary.js';
import { Z_95 } from '../../../numerics/moments.js';
import { isAffordable, needOfGrid, SHARE_IF_OUT_OF_REACH } from '../affordable.js';
import { allowedWidth, type Need } from '../route.js';
import { piecesOf, type Ladder } from './ladder.js';
import type { Law } from './laws.js';
import type { Measured } from './measure.js';

/** The tolerance is out of reach where the margins take more than this share of the width on the finest choice. */
const MOST_MARGIN_SHARE = 0.6;

/** Then narrow bounds would be wasted, and they get this share of the margins' width. */
const BOUNDS_IF_OUT_OF_REACH = 0.7;

/**
 * Bounds cost `perPrimalPath` times the paths that their noise alone needs. Fits and the gap add `paths`, and
 * `perPeriod` more for each period, which grow with the `power` of any narrowing.
 */
const BOUNDS = { perPrimalPath: 2.5, paths: 24_000, perPeriod: 300, power: 2 };

/** Kept back from the bounds for each unit of weight that the policy's loss has. */
const RESERVE_PER_POLICY_WEIGHT = 0.12;

export interface Plan {
  /** The coarsest grid's. */
  readonly periods: number;
  readonly price: number;
  /** The width for the bounds on the value of holding, and for the noise of the extrapolation. */
  readonly boundsWidth: number;
  /** Whether the tolerance looks within reach. */
  readonly isReachable: boolean;
  /** See `Corrected`. */
  readonly need?: Need;
}

/** The width of the extrapolation's margins if the coarsest grid had other periods. */
function marginsAt(periods: number, ladder: Ladder, { drops }: Measured): number {
  const { law } = ladder;
  const { below, above } = law.extrapolate(law.forecast(drops, periods / ladder.periods));
  return below + above;
}

/** At least the law's first. */
function affordableChoices(context: PricingContext, law: Law, share?: number): number[] {
  return law.choices.filter((periods, i) => i === 0 || isAffordable(context, periods * piecesOf(law), share));
}

/** Path-steps for bounds on a grid of `periods` that take that share of `width`. A model's own steps make dates free. */
function stepsOfBounds(periods: number, share: number, width: number, { deviation, modelSteps }: Measured): number {
  const ofNoise = BOUNDS.perPrimalPath * square((2 * Z_95 * deviation) / (share * width) || 0);
  const ofPolicy = (BOUNDS.paths + BOUNDS.perPeriod * periods) / pow(share, BOUNDS.power);
  return Math.max(periods, modelSteps) * (ofNoise + ofPolicy);
}

/** The plan that follows from what a ladder has shown. */
export function planAfter(context: PricingContext, ladder: Ladder, measured: Measured): Plan {
  const { law } = ladder;
  const { held, beyond, rewardToday, policyWeight } = measured;
  const price = Math.max(held.value + beyond.likely, rewardToday);
  const width = allowedWidth(context, price);
  const shareAt = (periods: number): number => marginsAt(periods, ladder, measured) / width || 0;
  const reaches = (periods: number): boolean => shareAt(periods) <= MOST_MARGIN_SHARE;
  const reaching = affordableChoices(context, law).filter(reaches);
  if (reaching.length === 0) {
    const periods = Math.max(...affordableChoices(context, law, SHARE_IF_OUT_OF_REACH));
    const boundsWidth = BOUNDS_IF_OUT_OF_REACH * shareAt(periods) * width;
    const need = needOfGrid(context.problem, (law.choices.find(reaches) ?? Infinity) * piecesOf(law));
    return { price, isReachable: false, periods, boundsWidth, need };
  }
  const leftAt = (periods: number): number => (1 - shareAt(periods)) / (1 + RESERVE_PER_POLICY_WEIGHT * policyWeight);
  const workAt = (periods: number): number => stepsOfBounds(periods * piecesOf(law), leftAt(periods), width, measured);
  const periods = reaching.reduce((best, own) => (workAt(own) < workAt(best) ? own : best));
  return { price, isReachable: true, periods, boundsWidth: width * leftAt(periods) };
}
