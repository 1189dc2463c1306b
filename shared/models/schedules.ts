// The market's curves as the steps of a timeline see them.
import type { Schedule } from '../formulas/block.js';
import { perCurve } from '../market/market.js';
import type { Curve } from '../numerics/curve.js';
import { exp, expm1, tabulate } from '../numerics/elementary.js';
import type { PathSetup } from './model.js';

/** The discount factor at each time under the market's rate. */
export function discountSchedule({ market, timeline }: Pick<PathSetup, 'market' | 'timeline'>): Schedule {
  const factors = timeline.times.map((time) => exp(-market.rate.integral(timeline.times[0], time)));
  return (step) => factors[step];
}

/** Each asset's forward over a step, relative to its price, less 1. */
export function growthSchedules({ market, timeline: { times, steps } }: PathSetup): Schedule[] {
  return perCurve(market.dividends, (dividend) => {
    const over = (curve: Curve, step: number): number => curve.integral(times[step], times[step + 1]);
    const growths = tabulate(steps, (step) => expm1(over(market.rate, step) - over(dividend, step)));
    return (step) => growths[step];
  });
}

export function volatilitySchedules({ market, timeline }: PathSetup): (number | Schedule)[] {
  return perCurve(market.volatilities, (curve) => timeline.during(curve));
}
