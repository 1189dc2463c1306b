// How large a contract's payments are, in their own units, which need not be the spots'.
import { hull, type Range } from '../formulas/range.js';
import { growthBetween } from '../models/normal-law.js';
import { exp, log, pow, square, tabulate } from '../numerics/elementary.js';
import { growthWithin, powersOf, tailOf, type Powers } from './payoff-growth.js';
import type { Problem } from './problem.js';
import { payoffRangesIn } from './rehearsal.js';

/** Distances from today's prices are tried in these steps, in standard deviations. */
const DISTANCE_STEP = 0.25;

/** No path is drawn from further out than this. */
const FARTHEST = 7;

/** Prices that hardly move count as moving by this share, so that a payoff's jump has a finite slope. */
const LEAST_RELATIVE_MOVE = 0.01;

/** Payments up to this many times what is usual, or has been seen, are a tail that a sample's variance covers. */
export const ORDINARY_TAIL = 4;

/**
 * A sample's variance also covers payments that grow as a power of the prices, while their third moment is at most that
 * of a lognormal with this `deviation`, or with a larger one where drifts take paths out to them.
 */
const ORDINARY_GROWTH = { order: 3, deviation: 2, underDrifts: 4 };

export interface PayoffScale {
  /** What the payoff changes by when prices change by their own size: the spot, for a plain call. */
  readonly level: number;
  /** What a path gets that only just reaches the money; 0 if none ever can. */
  readonly typicalPayment: number;
  /** Whether prices may reach the money within `FARTHEST` standard deviations. */
  readonly isWithinReach: boolean;
  readonly isBounded: boolean;
  /** Set where it outgrows a plain call. */
  readonly powers?: Powers;
  /** Payments far out that the payoff's level and growth do not foretell, each with a bound on the chance of getting there. */
  readonly outliers: readonly { readonly payment: number; readonly chance: number }[];
}

/** Where each price may be, at any time, without straying by more than `distance` standard deviations. */
export function priceRanges({ model, timeline, tailDeviations }: Problem, distance: number): Range[] {
  const growths = growthBetween(model.market, 0, timeline.maturity);
  return model.market.spots.map((spot, i) => {
    if (distance === Infinity) return hull(model.proportional ? 0 : -Infinity, Infinity);
    const [deviation, forward] = [tailDeviations[i], spot * exp(growths[i])];
    const move = distance * deviation;
    const { low, high } = hull(spot, forward, model.proportional ? forward * exp(-square(deviation) / 2) : spot);
    return model.proportional ? hull(low * exp(-move), high * exp(move)) : hull(low - move, high + move);
  });
}

/** At least the chance that one of `assets` normal paths strays by `distance` standard deviations (Mills' ratio). */
function chanceOfStraying(distance: number, assets: number): number {
  const oneTail = exp(-square(distance) / 2) / (distance * Math.sqrt(2 * Math.PI));
  return Math.min(2 * assets * oneTail, 1);
}

/** The most that any price spans, as a share of its size. */
function relativeMove({ priceLevels }: Problem, prices: readonly Range[]): number {
  return Math.max(...prices.map(({ low, high }, i) => (high - low) / priceLevels[i]), LEAST_RELATIVE_MOVE);
}

/** The size of a payoff that spans `payoff` while the prices span `prices`. */
function levelOf(problem: Problem, prices: readonly Range[], payoff: Range): number {
  const slope = (payoff.high - payoff.low) / relativeMove(problem, prices);
  return Math.max(...[slope, Math.abs(payoff.low), Math.abs(payoff.high)].filter(Number.isFinite), 0);
}

/** The most that a payoff's growth foretells in each of some ever wider boxes, as multiples of its level. */
function growthsIn(problem: Problem, boxes: readonly Range[][], payoffs: readonly Range[], powers?: Powers): number[] {
  const ofPrices = boxes.map((prices) => relativeMove(problem, prices));
  const { order, deviation, underDrifts } = ORDINARY_GROWTH;
  if (!powers || !(tailOf(problem, powers, order) <= (problem.spec.sampling ? underDrifts : deviation)))
    return ofPrices;
  const growths = boxes.map((prices) => growthWithin(problem, powers, prices));
  // A power that only shows beyond the paths' reach must not pass off a windfall within it as growth.
  const [inner, outer] = [boxes.length - 1 - 1 / DISTANCE_STEP, boxes.length - 1];
  const shown = log(payoffs[outer].high / payoffs[inner].high) / log(growths[outer] / growths[inner]);
  return growths.map((growth, i) => Math.max(ofPrices[i], pow(growth, shown > 0 ? Math.min(shown, 1) : 0)));
}

function measure(problem: Problem): PayoffScale {
  const { contract, model, level, priceDeviation } = problem;
  const distances = [...tabulate(FARTHEST / DISTANCE_STEP + 1, (i) => i * DISTANCE_STEP), Infinity];
  const boxes = distances.map((distance) => priceRanges(problem, distance));
  const payoffs = payoffRangesIn(problem, boxes);
  const firstPaying = payoffs.findIndex(({ high }) => high > 0);
  const isWithinReach = firstPaying >= 0 && distances[firstPaying] <= FARTHEST;

  // One standard deviation past the money; where that is out of reach, the nearest box on which the payoff is not 0.
  const firstTelling = payoffs.findIndex(({ low, high }) => low !== 0 || high !== 0);
  const start = isWithinReach ? firstPaying : Math.max(firstTelling, 0);
  const typical = Math.min(start + 1 / DISTANCE_STEP, Math.max(start, distances.length - 2));
  const ownLevel = (contract.hasOwnUnits && levelOf(problem, boxes[typical], payoffs[typical])) || level;
  const { high } = payoffs[typical];
  const byMoves = (priceDeviation * ownLevel) / level;
  const typicalPayment = firstPaying < 0 ? 0 : high > 0 && high < Infinity ? high : byMoves;
  const powers = powersOf(problem);
  const growths = growthsIn(problem, boxes.slice(0, -1), payoffs, powers);
  return {
    level: ownLevel,
    typicalPayment,
    isWithinReach,
    isBounded: payoffs[payoffs.length - 1].high < Infinity,
    powers,
    outliers: distances.slice(1, -1).flatMap((distance, i) => {
      const payment = payoffs[i + 1].high;
      const foretold = Math.max(ownLevel * growths[i + 1], typicalPayment);
      const chance = chanceOfStraying(distance - DISTANCE_STEP, model.assets);
      return payment > ORDINARY_TAIL * foretold && payment < Infinity ? [{ payment, chance }] : [];
    }),
  };
}

const scales = new WeakMap<Problem['spec'], PayoffScale>();

/** Worked out when first asked for, which checking a sweep never does. */
export function payoffScaleOf(problem: Problem): PayoffScale {
  const scale = scales.get(problem.spec) ?? measure(problem);
  scales.set(problem.spec, scale);
  return scale;
}
