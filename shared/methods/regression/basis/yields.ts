import { valueAt, type Operand } from '../../../formulas/block.js';
import { perCurve } from '../../../market/market.js';
import { sum } from '../../../numerics/elementary.js';
import type { Problem } from '../../../problem/problem.js';

/**
 * Each asset's annual yield as features see it. A discrete dividend counts in full over the coming step, and for less the
 * later it is, since exercise may come first; the sum is spread over half the time left, which features look ahead by.
 */
export function yieldsOf({ model: { market }, timeline, priceLevels }: Problem): Operand[] {
  const { times, maturity, steps } = timeline;
  return perCurve(market.dividends, (curve) => timeline.during(curve)).map((continuous, asset) => {
    const discrete = market.discreteDividends[asset].filter(({ time }) => time <= maturity);
    if (discrete.length === 0) return continuous;
    const added = times.map((now, step) => {
      const next = times[Math.min(step + 1, steps)];
      const weightAt = (time: number): number =>
        time <= now ? 0 : time <= next ? 1 : (maturity - time) / (maturity - next);
      const coming = sum(
        discrete.map(({ time, amount, share }) => weightAt(time) * (share + amount / priceLevels[asset])),
      );
      return coming / ((next + maturity) / 2 - now) || 0;
    });
    return (step: number) => valueAt(continuous, step) + added[step];
  });
}
