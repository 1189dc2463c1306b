// The errors that a sample's own variance does not show. All are in the payoff's units.
import { LIMITS } from '../fields/limits.js';
import { combineErrors, Z_95, type Estimate } from '../numerics/moments.js';
import { tailOf } from '../problem/payoff-growth.js';
import { ORDINARY_TAIL, payoffScaleOf } from '../problem/payoff-scale.js';
import { chanceOfPaying, type Problem } from '../problem/problem.js';

/** With fewer paying paths than this, the sample's own variance is not to be trusted. */
export const FEW_PAYING_PATHS = 100;

/** What a sample has not shown may still come this often in as many paths. */
const UNSEEN_PATHS = 2;

/** The relative rounding error of one float32 operation. */
const FLOAT32_ROUNDING = 6e-8;

/** What a sample of paths was paid. */
export interface Payments {
  readonly paths: number;
  /** Paths that were paid anything. */
  readonly paying: number;
  /** Where it is not known, no allowance is made for larger payments. */
  readonly largest?: number;
}

/** Whether more paths could find payments that some have not. */
export function mayPay(problem: Problem): boolean {
  return problem.timeline.steps > 0 && problem.priceDeviation > 0 && payoffScaleOf(problem).isWithinReach;
}

export function areFewPaying({ priceDeviation }: Problem, { paths, paying }: Payments): boolean {
  return priceDeviation > 0 && paying < Math.min(FEW_PAYING_PATHS, paths / 2);
}

/** The standard error for payments too rare for a sample: any at all, or those far larger than it has seen. */
export function rareEventError(problem: Problem, sample: Payments): number {
  if (problem.priceDeviation === 0) return 0;
  const { typicalPayment, outliers } = payoffScaleOf(problem);
  const unseenChance = UNSEEN_PATHS / sample.paths;
  const isRare = areFewPaying(problem, sample);
  const ordinary = ORDINARY_TAIL * (sample.largest ?? Infinity);
  const larger = outliers.map(
    ({ payment, chance }) => Math.min(chance, unseenChance) * Math.max(payment - ordinary, 0),
  );
  return Math.max(isRare ? unseenChance * typicalPayment : 0, ...larger);
}

/** Says why too few paths paid to measure the price. */
export function fewPayingWarning(problem: Problem, { paths, paying }: Payments): string {
  const { typicalPayment, isWithinReach } = payoffScaleOf(problem);
  const { type } = problem.spec.contract;
  const terms =
    type === 'term-sheet' ? 'the events' : type === 'custom' ? 'the payoff' : 'the strike and any knock-out';
  if (problem.contract.whyWorthless) return problem.contract.whyWorthless;
  if (paying > 0) {
    return `Only ${paying} of ${paths} paths ended in the money, so the price is known only to be small and its error is rough; more paths would help.`;
  }
  const none = `None of ${paths} paths ended in the money`;
  if (problem.priceDeviation === 0) return `${none}, and nothing is random, so the price is 0; check ${terms}.`;
  if (typicalPayment === 0)
    return `${none}, and no prices can make the contract pay, so it is worth 0; check ${terms}.`;
  if (!isWithinReach) {
    return `${none}, and the money is too far off for any number of paths to reach, so the price is all but 0; check ${terms}.`;
  }
  return `${none}, so the price is known only to be small: either the contract never pays, or it pays too rarely for so few paths; check ${terms}.`;
}

/** No market has been watched for long enough to know the odds of a move that is rarer than this. */
const UNOBSERVED_CHANCE = 1e-5;

/** Importance sampling makes such a price look as sure as any other, though only the model vouches for it. */
export function remoteTailWarnings(problem: Problem): string[] {
  const chance = chanceOfPaying(problem);
  if (chance >= UNOBSERVED_CHANCE) return [];
  return [
    `The contract pays with a chance of only about ${chance.toPrecision(1)}. The interval holds for the model, but the price is all in its far tail, which a small change in volatility moves many times over.`,
  ];
}

/** Jumps or a random variance can put the mean of an unbounded payoff in paths too rare to draw, as a volatility cannot. */
export function heavyTailWarnings(problem: Problem): string[] {
  const { model, tailDeviations } = problem;
  if (model.law) return [];
  const { powers, isBounded } = payoffScaleOf(problem);
  const ofPayments = powers && model.logMoment && powers.up + powers.down < Infinity ? tailOf(problem, powers, 2) : 0;
  if (isBounded || Math.max(ofPayments, ...tailDeviations) <= LIMITS.totalVolatility) return [];
  return [
    "The model's prices have such heavy tails that much of this payoff's value may lie in paths too rare to draw, so both bounds may be too low; cap the payoff, or calm the jumps or the variance.",
  ];
}

/**
 * The standard error for float32's rounding over `steps` steps, which no number of paths averages away where little is
 * random. It reaches the price only through the share of paths that pay.
 */
export function roundingError(problem: Problem, value: number, steps = problem.timeline.steps, paying = 1): number {
  const size =
    value === 0
      ? 0
      : Math.max(Math.min(paying, chanceOfPaying(problem)) * payoffScaleOf(problem).level, Math.abs(value));
  const roundings = steps * problem.substeps;
  // Without volatility every step may round the same way.
  const isStill = problem.model.market.volatilities.some((curve) => curve.values.includes(0));
  return FLOAT32_ROUNDING * size * Math.max(Math.sqrt(roundings + 2), isStill ? roundings / 2 : 0);
}

export function withRounding(
  problem: Problem,
  { value, stdError }: Estimate,
  steps?: number,
  paying?: number,
): Estimate {
  return { value, stdError: combineErrors(stdError, roundingError(problem, value, steps, paying)) };
}

/**
 * The larger of an estimate and a known amount, such as today's reward. Its error reaches as far as the larger of
 * that amount and the estimate's own 95% limit, on the `side` that matters: −1 for a lower bound, 1 for an upper.
 */
export function atLeast(amount: number, { value, stdError }: Estimate, side: -1 | 1): Estimate {
  const limit = value + side * Z_95 * stdError;
  // Control variates can leave a worthless option a little under 0, but knowing that it is not makes it no more certain.
  if (amount <= 0 || Math.min(value, limit) >= amount) return { value: Math.max(value, Math.min(amount, 0)), stdError };
  return {
    value: Math.max(value, amount),
    stdError: Math.abs(Math.max(limit, amount) - Math.max(value, amount)) / Z_95,
  };
}
