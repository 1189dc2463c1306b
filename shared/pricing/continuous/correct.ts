// Moves a grid's price and interval by its shortfall.
import { isTooWide, priceFloor } from '../../methods/interval.js';
import type { Pricing, PricingContext } from '../../methods/method.js';
import { exp } from '../../numerics/elementary.js';
import { combineErrors, Z_95, type Estimate } from '../../numerics/moments.js';
import { priceRanges } from '../../problem/payoff-scale.js';
import type { Problem } from '../../problem/problem.js';
import { ownInterval, type Corrected, type Shortfall, type Solution } from './route.js';

/** The price of continuous exercise, its interval if the method gives both bounds, and the correction's part in that. */
export type Continuous = Pick<Pricing, 'price' | 'interval'> & { readonly allowance: number };

/** The most that the option can be worth: its largest payoff, unless negative rates add to that. */
function ceilingOf(problem: Problem): number {
  const { model, contract, timeline } = problem;
  if (model.hasRandomRate) return Infinity;
  const { high } = contract.payoffRange(priceRanges(problem, Infinity), timeline.maturity);
  const whileNegative = model.market.rate.map((rate) => Math.min(rate, 0)).integral(0, timeline.maturity);
  return Math.max(high, 0) * exp(-whileNegative);
}

/** What the shortfall's noise adds to one end of the interval; it is independent of that bound's own. */
function noiseBeyond({ stdError }: Shortfall, bound?: Estimate): number {
  const own = bound?.stdError ?? 0;
  return Z_95 * (combineErrors(own, stdError) - own);
}

/** The grid's noise is no part of the interval, but the price is never less than what the grid's policy earned. */
function solvedAs(pricing: Pricing, { value, margin }: Solution): Continuous {
  const [low] = ownInterval(pricing);
  const price = Math.max(value, pricing.lower.value);
  const interval = [Math.max(value - margin, Math.min(low, value)), Math.max(value + margin, price)] as const;
  return { price, interval, allowance: margin };
}

export function correct(problem: Problem, corrected: Corrected): Continuous {
  if ('solution' in corrected) return solvedAs(corrected.pricing, corrected.solution);
  const { pricing, shortfall } = corrected;
  const { lower, upper } = pricing;
  const { likely, least, most } = shortfall;
  const ceiling = Math.max(ceilingOf(problem), lower.value);
  const price = Math.min(pricing.price + likely, ceiling);
  const [toLow, toHigh] = [Math.max(least - noiseBeyond(shortfall, lower), 0), most + noiseBeyond(shortfall, upper)];
  const allowance = Math.max(toHigh - likely, likely - toLow);
  if (!upper) return { price, allowance };
  const [low, high] = ownInterval(pricing);
  return {
    price,
    allowance,
    interval: [Math.min(low + toLow, price), Math.max(Math.min(high + toHigh, ceiling), price)],
  };
}

export function missesTolerance(context: PricingContext, { price, interval, allowance }: Continuous): boolean {
  return isTooWide(context, interval ?? [-allowance, allowance], Math.max(price, priceFloor(context)));
}
