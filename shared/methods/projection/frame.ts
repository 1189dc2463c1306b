import { growthBetween } from '../../models/normal-law.js';
import { exp, log, sum } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';

/** Stands in for a basket of 0, whose logarithm is taken. It is about the least that float32 holds in full. */
export const LEAST_BASKET = 1e-37;

/** Annual growth rates that differ by less than this differ by rounding, and need no drift. */
const SAME_GROWTH = 1e-10;

/** At one time, a basket of `origin + unit × x` has the place x. */
export interface Axis {
  readonly origin: number;
  readonly unit: number;
}

/**
 * Measures the basket against its own forward, which takes out all drift unless dividends differ, so that one grid
 * serves every time however low the volatility. The basket's coordinate is its place on the axis, or the logarithm of
 * that for a basket that stays positive; the forward's coordinate is 0.
 */
export class Frame {
  readonly weights: readonly number[];
  readonly logarithmic: boolean;

  constructor(readonly problem: Problem) {
    // The largest, the smallest and the geometric mean of one asset are that asset.
    this.weights = problem.contract.weights ?? [1];
    this.logarithmic = problem.model.proportional && this.weights.every((weight) => weight >= 0);
  }

  /** Each asset's forward price. */
  forwards(time: number): number[] {
    const { market } = this.problem.model;
    return growthBetween(market, 0, time).map((growth, i) => market.spots[i] * exp(growth));
  }

  axisAt(time: number): Axis {
    const { weights, problem } = this;
    const { market, proportional } = problem.model;
    const forward = sum(this.forwards(time).map((price, i) => weights[i] * price));
    if (this.logarithmic) return { origin: 0, unit: forward };
    const sizes = weights.map((weight, i) => Math.abs(weight) * (proportional ? market.spots[i] : 1));
    const growth = sum(growthBetween(market, 0, time).map((g, i) => sizes[i] * exp(g))) / sum(sizes);
    return { origin: forward, unit: problem.level * growth };
  }

  placeOf(coordinate: number): number {
    return this.logarithmic ? exp(coordinate) : coordinate;
  }

  /** The change of place for a unit change of coordinate. */
  stretchAt(place: number): number {
    return this.logarithmic ? place : 1;
  }

  /** The formula for the coordinate of `basket`, given `origin` and `unit`. */
  get coordinateFormula(): string {
    return this.logarithmic ? `log(max(basket / unit, ${LEAST_BASKET}))` : '(basket - origin) / unit';
  }

  /** How much faster than the axis each asset grows during a period, a year; nothing where all grow alike. */
  excessGrowth(from: number, to: number): number[] | undefined {
    const { market } = this.problem.model;
    const growths = growthBetween(market, from, to);
    if (new Set(market.dividends.filter((_, i) => this.weights[i] !== 0)).size === 1) return undefined;
    const own = log(this.axisAt(to).unit / this.axisAt(from).unit);
    const excess = growths.map((growth, i) => (this.weights[i] === 0 ? 0 : (growth - own) / (to - from)));
    return excess.some((rate) => Math.abs(rate) > SAME_GROWTH) ? excess : undefined;
  }
}
