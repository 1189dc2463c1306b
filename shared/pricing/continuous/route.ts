// What the routes to continuous exercise have in common.
import { intervalOf, priceFloor } from '../../methods/interval.js';
import type { Pricing, PricingContext, Settings } from '../../methods/method.js';
import { studyBudgetFor } from '../../methods/regression/sizing/work-meter.js';

/** What continuous exercise adds to the value of a grid of dates. */
export interface Shortfall {
  readonly likely: number;
  /** The least and the most that it can be, but for noise. */
  readonly least: number;
  readonly most: number;
  readonly stdError: number;
}

/** What one of a route's pricings may spend, and how its warnings turn its own work into the study's. */
export type BudgetShare = Pick<Settings, 'budget' | 'budgetFor'>;

export interface GridPricer {
  /** Set where the study or its method fixes the grid. */
  readonly fixedGrid?: readonly number[];
  /** Set where the method is `regression`, whose policy then serves a route too. */
  readonly isRegression: boolean;
  /** The study's method on a grid. */
  price(grid: readonly number[], room: Pick<Settings, 'tolerance' | 'otherNoise'> & BudgetShare): Promise<Pricing>;
}

/** The value under continuous exercise, where a route finds that itself, and how far off it may be either way. */
export interface Solution {
  readonly value: number;
  readonly margin: number;
}

/** What the tolerance would take, in words, and the least budget that affords it; infinite if nothing would do. */
export interface Need {
  readonly means: string;
  readonly budget: number;
}

/** A grid, its price by the study's method, and either what that lacks or what it should come to. */
export type Corrected = {
  readonly grid: readonly number[];
  readonly pricing: Pricing;
  /** Set where the tolerance needs more than was afforded. */
  readonly need?: Need;
} & ({ readonly shortfall: Shortfall } | { readonly solution: Solution });

/** The width that the tolerance allows the interval around a price. */
export function allowedWidth(context: PricingContext, price: number): number {
  return context.tolerance * Math.max(price, priceFloor(context));
}

/** A grid's own interval; without an upper bound, that of the lower. */
export function ownInterval({ interval, lower, upper = lower }: Pricing): readonly [number, number] {
  return interval ?? intervalOf(lower, upper);
}

/** A share of the context's budget, if it has one. */
export function shareOfBudget(context: PricingContext, share: number): BudgetShare {
  const { budget } = context;
  if (budget === undefined) return {};
  return { budget: share * budget, budgetFor: (work) => studyBudgetFor(context, work / share) };
}
