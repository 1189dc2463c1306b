// How far a stage's nodes reach: the region of its spreads, and its heights.
import { square } from '../../../numerics/elementary.js';
import { dot, product, solved, type Square, type Vector } from '../../../numerics/vectors.js';
import type { Ellipsoid } from './columns.js';
import { reachesOf } from './jumps.js';
import { covarianceOfSpreads, heightWeightsOf, spreadsOf, typicalDeviation, type LogPrices } from './law.js';
import { longestMove } from './moves.js';
import { sizesFor } from './sizes.js';

/** A region reaches at least this many of the longest move, so that it holds the simplex around its centre. */
const LEAST_MOVES = 2;

/**
 * As a share of the spreads' spacing, each in its own standard deviations. Exercise begins at one height on each ridge,
 * and with coarser ones the error swings with where that falls between two nodes.
 */
const HEIGHT_SPACING = 0.65;

/** The heights' middle lies this share of the likeliest way to the money, and they span all of that way's later half. */
const TOWARDS_THE_MONEY = 0.75;

/** The kernel takes so many heights at a time. */
const HEIGHTS_AT_A_TIME = 8;

/** Heights count as varying by at least this share of the spreads, so that their nodes stay apart. */
const LEAST_HEIGHT_DEVIATION = 1e-3;

/** Heights are measured from their mean at each time, so that they have no drift. */
export interface Heights {
  /** Of the prices' logarithms. */
  readonly weights: Vector;
  /** By the stage's end. */
  readonly deviation: number;
  readonly lowest: number;
  readonly spacing: number;
  readonly count: number;
}

/** It holds the likeliest paths from `from` to `to`, and one more node, at which moves are not made. */
export function regionOf(law: LogPrices, from: number, to: number, spacing: number): Ellipsoid {
  const [first, covariance] = [from, to].map((time) => covarianceOfSpreads(law.covariance(0, time)));
  const [start, centre] = [from, to].map((time) => spreadsOf(law.likeliest(time)));
  const way = centre.map((spread, i) => spread - start[i]);
  const [length, deviation] = [Math.sqrt(dot(way, solved(covariance, way))), typicalDeviation(covariance)];
  const { reach } = sizesFor(law.problem);
  const forPaths = Math.max(reach, length + (reach * typicalDeviation(first)) / deviation) + spacing / deviation;
  return { centre, covariance, radius: Math.max(forPaths, LEAST_MOVES * spacing * longestMove(covariance)) };
}

/** A region that also holds where the jumps of the whole life may take each price. */
export function withJumps(law: LogPrices, region: Ellipsoid): Ellipsoid {
  const { maturity: years } = law.problem.timeline;
  const { reach } = sizesFor(law.problem);
  const widened = law.covariance(0, years).map((row, i) => {
    const reaches = reachesOf({ variance: row[i], laws: [law.pulledJumps[i]], weights: [1], years }, reach);
    return row.with(i, square(Math.max(...reaches) / reach));
  });
  return { ...region, covariance: covarianceOfSpreads(widened) };
}

/** For a period with that `covariance`, in a stage that ends at `end` and has `perDeviation` nodes to one of the spreads'. */
export function heightsOf(law: LogPrices, covariance: Square, end: number, perDeviation: number): Heights {
  const [weights, whole] = [heightWeightsOf(covariance), law.covariance(0, end)];
  const least = LEAST_HEIGHT_DEVIATION * typicalDeviation(covarianceOfSpreads(whole));
  const deviation = Math.sqrt(Math.max(dot(weights, product(whole, weights)), square(least)));
  const [spacing, toTheMoney] = [(HEIGHT_SPACING * deviation) / perDeviation, dot(weights, product(whole, law.pull))];
  const laws = end === law.problem.timeline.maturity ? law.pulledJumps : [];
  const { reach } = sizesFor(law.problem);
  const [below, above] = reachesOf({ variance: square(deviation), laws, weights, years: end }, reach);
  const needed = (below + above + 2 * (1 - TOWARDS_THE_MONEY) * Math.abs(toTheMoney)) / spacing + 1;
  const count = HEIGHTS_AT_A_TIME * Math.ceil(needed / HEIGHTS_AT_A_TIME);
  const middle = TOWARDS_THE_MONEY * toTheMoney + (above - below) / 2;
  return { weights, deviation, spacing, count, lowest: middle - (spacing * (count - 1)) / 2 };
}
