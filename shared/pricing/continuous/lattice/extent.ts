// How far a stage's nodes reach: the region of its spreads, and its heights.
import { log, square } from '../../../numerics/elementary.js';
import { dot, product, solved, type Square, type Vector } from '../../../numerics/vectors.js';
import type { Ellipsoid } from './columns.js';
import { jumpOf, reachesOf } from './jumps.js';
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

/** The times at which the reach of jumps is taken. One that comes early starts far from where paths end. */
const SHARES_OF_LIFE = [1 / 16, 1 / 4, 1 / 2, 1];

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

/**
 * How far down and up a sum of the prices' logarithms may go in a `share` of the life, if its noise has that `variance`
 * over the whole. The paths that pay make other jumps than usual, and those that the usual ones put out of the money
 * must land where they are worth nothing.
 */
function reachesIn(law: LogPrices, share: number, weights: Vector, variance: number): number[] {
  const moves = { variance: share * variance, weights, years: share * law.problem.timeline.maturity };
  const [usual, pulled] = [law.jumps, law.pulledJumps].map((laws) =>
    reachesOf({ ...moves, laws }, sizesFor(law.problem).reach),
  );
  return usual.map((own, side) => Math.max(own, pulled[side]));
}

/** A region that is stretched along each price's jumps, as far as they may go from the likeliest path at any time. */
export function withJumps(law: LogPrices, region: Ellipsoid): Ellipsoid {
  const { centre, covariance, radius } = region;
  const { maturity } = law.problem.timeline;
  const squaredLength = (way: Vector): number => dot(way, solved(covariance, way));
  const offCentre = (share: number): number =>
    Math.sqrt(squaredLength(spreadsOf(law.likeliest(share * maturity)).map((spread, i) => spread - centre[i])));
  const stretches = law.jumps.map(({ intensity }, asset) => {
    const along = 1 / squaredLength(jumpOf(asset, centre.length));
    const alone = law.jumps.map((_, i) => Number(i === asset));
    const needed = SHARES_OF_LIFE.map(
      (share) => Math.max(...reachesIn(law, share, alone, along)) + offCentre(share) * Math.sqrt(along),
    );
    return intensity > 0 ? Math.max(square(Math.max(...needed) / radius) - along, 0) : 0;
  });
  const stretched = law.covariance(0, maturity).map((row, i) => row.with(i, row[i] + stretches[i]));
  return { ...region, covariance: covarianceOfSpreads(stretched) };
}

/** How low and how high jumps may take the height at some times, while it is on its way `toTheMoney`. */
function heightsOfJumps(law: LogPrices, weights: Vector, deviation: number, toTheMoney: number): number[] {
  return SHARES_OF_LIFE.flatMap((share) => {
    const [below, above] = reachesIn(law, share, weights, square(deviation));
    return [share * toTheMoney - below, share * toTheMoney + above];
  });
}

/**
 * Where every price ends at the strike, and all ridges meet. It lies on a node of every lattice, as the error would
 * otherwise swing with where it falls between two.
 */
function heightOfTip(law: LogPrices, weights: Vector): number {
  return law.strike > 0 ? log(law.strike) - dot(weights, law.mean(law.problem.timeline.maturity)) : 0;
}

/** For a period with that `covariance`, in a stage that ends at `end` and has `perDeviation` nodes to one of the spreads'. */
export function heightsOf(law: LogPrices, covariance: Square, end: number, perDeviation: number): Heights {
  const [weights, whole] = [heightWeightsOf(covariance), law.covariance(0, end)];
  const least = LEAST_HEIGHT_DEVIATION * typicalDeviation(covarianceOfSpreads(whole));
  const deviation = Math.sqrt(Math.max(dot(weights, product(whole, weights)), square(least)));
  const [spacing, toTheMoney] = [(HEIGHT_SPACING * deviation) / perDeviation, dot(weights, product(whole, law.pull))];
  const half = sizesFor(law.problem).reach * deviation + (1 - TOWARDS_THE_MONEY) * Math.abs(toTheMoney);
  const isWidest = law.jumps.length > 0 && end === law.problem.timeline.maturity;
  const held = [
    ...[-half, half].map((own) => TOWARDS_THE_MONEY * toTheMoney + own),
    ...(isWidest ? heightsOfJumps(law, weights, deviation, toTheMoney) : []),
  ];
  const [low, high] = [Math.min(...held), Math.max(...held)];
  const count = HEIGHTS_AT_A_TIME * Math.ceil(((high - low) / spacing + 1) / HEIGHTS_AT_A_TIME);
  const [centred, tip] = [(low + high - spacing * (count - 1)) / 2, heightOfTip(law, weights)];
  return { weights, deviation, spacing, count, lowest: tip + spacing * Math.round((centred - tip) / spacing) };
}
