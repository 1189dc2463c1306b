import { Z_95, type Estimate } from '../numerics/moments.js';
import { payoffScaleOf } from '../problem/payoff-scale.js';
import { chanceOfPaying, type Problem } from '../problem/problem.js';
import type { Settings } from './method.js';

/**
 * The 95% interval between two bounds, never below what the contract is proved to be worth. Bounds from independent
 * paths may cross, so it holds both values.
 */
export function intervalOf(lower: Estimate, upper: Estimate, leastValue = 0): [number, number] {
  return [
    Math.max(Math.min(lower.value - Z_95 * lower.stdError, upper.value), leastValue),
    Math.max(upper.value + Z_95 * upper.stdError, lower.value),
  ];
}

/** Payments of both signs may cancel, so the tolerance is relative to at least this share of them. */
const CANCELLING_SHARE = 0.05;

/** The least price that a study's tolerance is relative to. */
export function leastPriceOf(problem: Problem, tolerance: number, absoluteTolerance?: number): number | undefined {
  if (absoluteTolerance !== undefined) return absoluteTolerance / tolerance;
  return problem.contract.leastValue < 0 ? CANCELLING_SHARE * payoffScaleOf(problem).typicalPayment : undefined;
}

/** An option worth less than this share of a typical payment is priced to an absolute width rather than a relative one. */
const WORTHLESS_SHARE = 1e-4;

/** The least price that a tolerance is relative to. */
export function priceFloor({ problem, leastPrice = 0 }: Settings): number {
  return Math.max(leastPrice, WORTHLESS_SHARE * payoffScaleOf(problem).typicalPayment * chanceOfPaying(problem));
}

/** Plans rest on pilots, so a width may pass the tolerance by this factor before it is worth a warning. */
const WIDTH_SLACK = 1.05;

export function isTooWide(
  { tolerance, leastPrice = 0 }: Settings,
  [low, high]: readonly [number, number],
  price: number,
): boolean {
  return high - low > WIDTH_SLACK * tolerance * Math.max(Math.abs(price), leastPrice);
}
