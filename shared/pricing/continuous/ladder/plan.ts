// Chooses the finest grid, and shares the tolerance between its bounds and the extrapolation beyond it.
import type { PricingContext } from '../../../methods/method.js';
import { square } from '../../../numerics/elementary.js';
import { SECOND } from '../../../shards/split.js';
import { allowedWidth } from '../route.js';
import { piecesOf, type Ladder } from './ladder.js';
import type { Law } from './laws.js';
import type { Measured } from './measure.js';

/** The tolerance is out of reach where the margins take more than this share of the width on the finest choice. */
const MOST_MARGIN_SHARE = 0.6;

/** Then fine grids and narrow bounds would be wasted: the grid gets this share of its work, and the bounds of the margins' width. */
const OUT_OF_REACH = { ofWork: 1 / 8, ofMargins: 0.7 };

/** A grid's loosest bounds take about this many steps for each period squared, each with this overhead in nanoseconds. */
const LOOSEST_BOUNDS = { steps: 400, overhead: 150 };

/** Real bounds take several times that, so it is held to `work` at this tolerance, more at a tighter, or to a share of a budget. */
const GRID_LIMIT = { work: 12 * SECOND, tolerance: 0.005, ofBudget: 0.25 };

/** Kept back from the bounds: for the ladder's noise, and for each unit of weight that the policy's loss has. */
const RESERVE = { noise: 0.06, perPolicyWeight: 0.24 };

export interface Plan {
  /** The coarsest grid's. */
  readonly periods: number;
  readonly price: number;
  /** The width for the bounds on the value of holding. */
  readonly boundsWidth: number;
  /** Whether the tolerance looks within reach. */
  readonly isReachable: boolean;
}

/** The width of the extrapolation's margins if the coarsest grid had other periods. */
function marginsAt(periods: number, ladder: Ladder, { drops }: Measured): number {
  const { law } = ladder;
  const { below, above } = law.extrapolate(law.forecast(drops, periods / ladder.periods));
  return below + above;
}

/** The law's choices whose loosest bounds take no more than a share of the limit; at least the first. */
function affordableChoices({ problem, tolerance, budget }: PricingContext, law: Law, share: number): number[] {
  const usual = GRID_LIMIT.work * Math.max(GRID_LIMIT.tolerance / tolerance, 1);
  const limit = share * (budget === undefined ? usual : GRID_LIMIT.ofBudget * budget);
  const workOf = (periods: number): number =>
    LOOSEST_BOUNDS.steps * square(periods * piecesOf(law)) * (problem.stepCost + LOOSEST_BOUNDS.overhead);
  return law.choices.filter((periods, i) => i === 0 || workOf(periods) <= limit);
}

/** The plan that follows from what a ladder has shown. */
export function planAfter(context: PricingContext, ladder: Ladder, measured: Measured): Plan {
  const { law } = ladder;
  const { held, beyond, rewardToday, policyWeight } = measured;
  const price = Math.max(held.value + beyond.likely, rewardToday);
  const width = allowedWidth(context, price);
  const shareAt = (periods: number): number => marginsAt(periods, ladder, measured) / width || 0;
  const choices = affordableChoices(context, law, 1);
  const most = Math.max(...choices);
  const common = { price, isReachable: shareAt(most) <= MOST_MARGIN_SHARE };
  if (common.isReachable) {
    const periods = choices.find((choice) => shareAt(choice) <= law.marginShare) ?? most;
    const reserve = RESERVE.noise + RESERVE.perPolicyWeight * policyWeight;
    return { ...common, periods, boundsWidth: (width * (1 - shareAt(periods))) / (1 + reserve) };
  }
  const periods = Math.max(...affordableChoices(context, law, OUT_OF_REACH.ofWork));
  return { ...common, periods, boundsWidth: OUT_OF_REACH.ofMargins * shareAt(periods) * width };
}
