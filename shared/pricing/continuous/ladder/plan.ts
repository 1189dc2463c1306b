// Chooses the finest grid, and shares the tolerance between its bounds and the extrapolation beyond it.
import type { PricingContext } from '../../../methods/method.js';
import { square } from '../../../numerics/elementary.js';
import { isAffordable, needOfGrid, OWN_BUDGET, roughBudgetOf } from '../affordable.js';
import { allowedWidth, type Need } from '../route.js';
import { piecesOf, type Ladder } from './ladder.js';
import { SMOOTH, type Law } from './laws.js';
import type { Measured } from './measure.js';
import { budgetsOf, refitWorkOf } from './work.js';

/** No grid reaches the tolerance whose margins take more than this share of the width. */
const MOST_MARGIN_SHARE = 0.6;

/** On such a grid narrow bounds would be wasted, and they get this share of the margins' width. */
const BOUNDS_IF_OUT_OF_REACH = 0.7;

/** On a first fit alone a fine grid's policy loses several per cent, so its refit must take at most this share of a budget. */
const MOST_REFIT_SHARE = 1 / 8;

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
  /** What the tolerance is forecast to take. */
  readonly need: Need;
}

/** What one of the law's choices is forecast to bring. Shares are of the width that the tolerance allows. */
interface Forecast {
  /** The coarsest grid's periods, and the finest's. */
  readonly periods: number;
  readonly finest: number;
  readonly marginShare: number;
  readonly boundsShare: number;
  /** What bounds of that share need. */
  readonly budget: number;
  /** The interval's share within another budget. */
  shareWithin(budget: number): number;
}

function leastBy(forecasts: readonly Forecast[], size: (forecast: Forecast) => number): Forecast {
  return forecasts.reduce((best, own) => (size(own) < size(best) ? own : best));
}

function cheapestReaching(forecasts: readonly Forecast[]): Forecast | undefined {
  const reaching = forecasts.filter(({ marginShare }) => marginShare <= MOST_MARGIN_SHARE);
  return reaching.length > 0 ? leastBy(reaching, ({ budget }) => budget) : undefined;
}

function forecastsOf(context: PricingContext, ladder: Ladder, measured: Measured, width: number): Forecast[] {
  const { law } = ladder;
  const budgetAt = budgetsOf(context, measured, width);
  const withReserve = 1 + RESERVE_PER_POLICY_WEIGHT * measured.policyWeight;
  return law.choices.map((periods) => {
    const finest = periods * piecesOf(law);
    const { below, above } = law.extrapolate(law.forecast(measured.drops, periods / ladder.periods));
    const marginShare = (below + above) / width || 0;
    const boundsShare =
      marginShare <= MOST_MARGIN_SHARE ? (1 - marginShare) / withReserve : BOUNDS_IF_OUT_OF_REACH * marginShare;
    const shareAfter = (hoped: number, budget: number): number =>
      marginShare + withReserve * Math.max(Math.sqrt(budgetAt(finest, hoped) / budget), boundsShare);
    return {
      periods,
      finest,
      marginShare,
      boundsShare,
      budget: budgetAt(finest) / square(boundsShare),
      // A wider interval needs less learning, which the second estimate allows for.
      shareWithin: (budget) => shareAfter(shareAfter(1, budget), budget),
    };
  });
}

function needOf({ problem }: PricingContext, forecast?: Forecast): Need {
  return needOfGrid(problem, forecast?.finest ?? Infinity, forecast?.budget);
}

/** What all of a ladder's attempts may take. Without a budget, a smooth payoff has only its method's limit on work. */
export function budgetOf(context: PricingContext, law: Law): number | undefined {
  return law === SMOOTH ? context.budget : roughBudgetOf(context);
}

/** What an attempt may take that is not hoped to reach the tolerance. */
export function budgetIfOutOfReach({ budget }: PricingContext): number {
  return budget ?? OWN_BUDGET.ifOutOfReach;
}

/** The plan that follows from what a ladder has shown. */
export function planAfter(context: PricingContext, ladder: Ladder, measured: Measured): Plan {
  const price = Math.max(measured.held.value + measured.beyond.likely, measured.rewardToday);
  const width = allowedWidth(context, price);
  const forecasts = forecastsOf(context, ladder, measured, width);
  const affordable = forecasts.filter(({ finest }, i) => i === 0 || isAffordable(context, finest));
  const planOn = ({ periods, boundsShare }: Forecast): Omit<Plan, 'isReachable' | 'need'> => ({
    price,
    periods,
    boundsWidth: boundsShare * width,
  });

  const cheapest = cheapestReaching(affordable);
  if (cheapest && cheapest.budget <= (budgetOf(context, ladder.law) ?? Infinity)) {
    return { ...planOn(cheapest), isReachable: true, need: needOf(context, cheapest) };
  }
  const budget = budgetIfOutOfReach(context);
  const refitWork = refitWorkOf(context);
  const learnable = affordable.filter(({ finest }, i) => i === 0 || refitWork(finest) <= MOST_REFIT_SHARE * budget);
  const narrowest = leastBy(learnable, (own) => own.shareWithin(budget));
  // A smooth payoff's policy is good on few paths, so it often meets the tolerance on less than was forecast.
  const chosen = ladder.law === SMOOTH && cheapest ? cheapest : narrowest;
  return { ...planOn(chosen), isReachable: false, need: needOf(context, cheapestReaching(forecasts)) };
}
