// The market's curves as the steps of a timeline see them.
import type { Schedule } from '../formulas/block.js';
import { perCurve, type Market } from '../market/market.js';
import type { Curve } from '../numerics/curve.js';
import { exp, expm1, square, tabulate } from '../numerics/elementary.js';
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

/** The one volatility that gives each step its variance. */
export function volatilitySchedules({ market, timeline }: PathSetup): (number | Schedule)[] {
  return perCurve(market.volatilities, (curve) => {
    const variance = timeline.during(curve.map(square));
    return typeof variance === 'number' ? curve.at(0) : (step) => Math.sqrt(variance(step));
  });
}

/** Curves that are multiples of one another differ by no more than this, once scaled alike. */
const SAME_SHAPE = 1e-12;

/**
 * The knots that an exact step cannot pass over. One shock for each asset gives it the right variance over any step, but
 * gives two assets the right correlation only while their volatilities keep their ratio.
 */
export function correlationKnots({ volatilities, correlation }: Market): number[] {
  const curves = [...new Set(volatilities)].filter(({ values }) => values.some((value) => value > 0));
  const knots = [...new Set(curves.flatMap((curve) => curve.knots))];
  if (knots.length === 0 || correlation.flat === 0) return [];
  const shapes = curves.map((curve) => {
    const highest = Math.max(...curve.values);
    return curve.map((value) => value / highest);
  });
  const differ = (time: number): boolean =>
    shapes.some((shape) => Math.abs(shape.at(time) - shapes[0].at(time)) > SAME_SHAPE);
  return [0, ...knots].some(differ) ? knots : [];
}
