// How a payoff grows as proportional prices run far from today's, and how heavy that makes the tail of its payments.
import { hull, type Range } from '../formulas/range.js';
import { log, pow, square } from '../numerics/elementary.js';
import type { Problem } from './problem.js';
import { payoffRangesIn } from './rehearsal.js';

/** Powers are read between prices that have moved by this factor and by its square, where no strike matters. */
const FAR = 1e4;

/** A power that is no more than this beyond a plain call's comes of a strike or a logarithm. */
const SLIGHT_POWER = 0.1;

/** Far out, payments grow as the prices' rise to the power `up`, times their fall to the power `down`. */
export type Powers = Readonly<Record<'up' | 'down', number>>;

const OF_A_CALL: Powers = { up: 1, down: 0 };

/** Nothing unless the payoff outgrows a plain call, as a product, a ratio or a power of prices does. */
export function powersOf(problem: Problem): Powers | undefined {
  const { model, contract } = problem;
  if (!model.proportional || !contract.hasOwnUnits) return undefined;
  const factors = [FAR, square(FAR), 1 / FAR, square(1 / FAR)];
  const boxes = factors.map((factor) => model.market.spots.map((spot) => hull(spot, factor * spot)));
  const [nearUp, farUp, nearDown, farDown] = payoffRangesIn(problem, boxes).map(({ low, high }) =>
    Math.max(-Math.max(low, contract.leastValue), high),
  );
  const powerBetween = (near: number, far: number): number =>
    far === Infinity ? Infinity : near > 0 ? Math.max(log(far / near) / log(FAR), 0) : 0;
  const [up, down] = [powerBetween(nearUp, farUp), powerBetween(nearDown, farDown)];
  return up > OF_A_CALL.up + SLIGHT_POWER || down > OF_A_CALL.down + SLIGHT_POWER ? { up, down } : undefined;
}

/** How many times larger such payments may be among some `prices` than at today's. */
export function growthWithin({ model }: Problem, { up, down }: Powers, prices: readonly Range[]): number {
  const { spots } = model.market;
  const rise = Math.max(...prices.map(({ high }, i) => high / spots[i]));
  const fall = Math.max(...prices.map(({ low }, i) => spots[i] / low));
  return pow(rise, up) * pow(fall, down);
}

/**
 * The standard deviation of ln X, for a lognormal X whose moment of that `order` is as far beyond its mean as such
 * payments' can be. Infinite where they may have no such moment.
 */
export function tailOf({ model, timeline, tailDeviations }: Problem, { up, down }: Powers, order: number): number {
  function ofAsset(asset: number, power: number): number {
    if (power === 0) return 0;
    if (!model.logMoment) return Math.abs(power) * tailDeviations[asset];
    const first = model.logMoment(asset, power, timeline.maturity);
    const higher = model.logMoment(asset, order * power, timeline.maturity);
    return higher < Infinity
      ? Math.sqrt(Math.max((2 * (higher - order * first)) / (order * (order - 1)), 0))
      : Infinity;
  }
  const heaviest = (power: number): number => Math.max(...tailDeviations.map((_, asset) => ofAsset(asset, power)));
  return up + down < Infinity ? heaviest(up) + heaviest(-down) : Infinity;
}
