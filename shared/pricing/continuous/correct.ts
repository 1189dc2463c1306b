// Moves a grid's price and interval by its shortfall.
import { isTooWide, priceFloor } from '../../methods/interval.js';
import type { Pricing, PricingContext } from '../../methods/method.js';
import { exp } from '../../numerics/elementary.js';
import { combineErrors, Z_95, type Estimate } from '../../numerics/moments.js';
import { priceRanges } from '../../problem/payoff-scale.js';
import type { Problem } from '../../problem/problem.js';
import { ownInterval, type Corrected, type Shortfall } from './route.js';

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

export function correct(problem: Problem, { pricing, shortfall }: Corrected): Continuous {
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
