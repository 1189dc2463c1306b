// Where a lattice's nodes and steps are. Prices stray as the root of the time, so going back towards today the lattice
// shrinks in *stages*, each with half the spacing of the last. A stage has a *period* between each two knots of the curves.
import { knotsBetween } from '../../../models/normal-law.js';
import { pow, square, sum, tabulate } from '../../../numerics/elementary.js';
import { choleskyOf, dot, product, solved, type Square, type Vector } from '../../../numerics/vectors.js';
import { optionOf } from '../../../problem/problem.js';
import type { Ellipsoid } from './columns.js';
import { reachesOf, sizesOf, type JumpSize } from './jumps.js';
import { covarianceOfSpreads, heightWeightsOf, narrowestSpread, spreadsOf, type LogPrices } from './law.js';
import { longestMove, movesOf, variancesOfMoves } from './moves.js';
import { sizesFor } from './sizes.js';

/**
 * When each stage ends, as a share of the maturity. The last two are short for their spacing, and so cost next to
 * nothing. They serve to bring nodes near today's prices.
 */
const STAGE_ENDS = [1, 1 / 4, 1 / 16, 1 / 256, 1 / 4096];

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

/** Where more leaves a node in one step, waves from node to node would hardly fade. */
const MOST_CHANCE_OF_MOVING = 0.9;

/** Heights count as varying by at least this share of the spreads, so that their nodes stay apart. */
const LEAST_HEIGHT_DEVIATION = 1e-3;

/** Landings are found `usually` this many times the fineness over the life, and more for each jump that is expected. */
const LANDINGS = { usually: 2, perJump: 0.5 };

/** On the coarsest lattice, jumps' sizes are dense enough for values that bend within this many standard deviations. */
const SCALE_OF_SIZES = 0.6;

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

export interface Period {
  readonly from: number;
  readonly to: number;
  readonly heights: Heights;
  /** Of each move, over the whole period. */
  readonly variances: Vector;
  /** Over the whole period, the expected number of steps to each next height, and then of each move, up and down. */
  readonly hops: Vector;
  /** The expected number of jumps. */
  readonly jumps: number;
  /** The most by which a move's drift makes one of its sides likelier than both are on average, as a share. */
  readonly tilt: number;
  /** Not whole: the last is shorter, so that the error of the steps falls smoothly with the spacing. */
  readonly steps: number;
}

export interface Stage {
  readonly region: Ellipsoid;
  readonly spacing: number;
  /** The latest first. */
  readonly periods: readonly Period[];
}

/** What jumps add to a lattice. */
export interface Jumping {
  /** The widest stage, from where the next takes over back to today. */
  readonly widest: Stage;
  /** By asset, on its nodes. */
  readonly sizes: readonly (readonly JumpSize[])[];
  /** The most years between two landings. */
  readonly interval: number;
}

/** The geometric mean of the standard deviations along the spreads' axes; 0 if they have fewer than there are spreads. */
export function typicalDeviation(covariance: Square): number {
  const factor = choleskyOf(covariance);
  return factor
    ? pow(
        factor.reduce((volume, row, i) => volume * row[i], 1),
        1 / factor.length,
      )
    : 0;
}

/** It holds the likeliest paths from `from` to `to`, and one more node, at which moves are not made. */
function regionOf(law: LogPrices, from: number, to: number, spacing: number): Ellipsoid {
  const [first, covariance] = [from, to].map((time) => covarianceOfSpreads(law.covariance(0, time)));
  const [start, centre] = [from, to].map((time) => spreadsOf(law.likeliest(time)));
  const way = centre.map((spread, i) => spread - start[i]);
  const [length, deviation] = [Math.sqrt(dot(way, solved(covariance, way))), typicalDeviation(covariance)];
  const { reach } = sizesFor(law.problem);
  const forPaths = Math.max(reach, length + (reach * typicalDeviation(first)) / deviation) + spacing / deviation;
  return { centre, covariance, radius: Math.max(forPaths, LEAST_MOVES * spacing * longestMove(covariance)) };
}

/** A region that also holds where the jumps of the whole life may take each price. */
function withJumps(law: LogPrices, region: Ellipsoid): Ellipsoid {
  const { maturity: years } = law.problem.timeline;
  const { reach } = sizesFor(law.problem);
  const widened = law.covariance(0, years).map((row, i) => {
    const reaches = reachesOf({ variance: row[i], laws: [law.pulledJumps[i]], weights: [1], years }, reach);
    return row.with(i, square(Math.max(...reaches) / reach));
  });
  return { ...region, covariance: covarianceOfSpreads(widened) };
}

/** For a period with that `covariance`, in a stage that ends at `end` and has `perDeviation` nodes to one of the spreads'. */
function heightsOf(law: LogPrices, covariance: Square, end: number, perDeviation: number): Heights {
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

function periodOf(law: LogPrices, from: number, to: number, spacing: number, heights: Heights): Period {
  const covariance = law.covariance(from, to);
  const ofSpreads = covarianceOfSpreads(covariance);
  const [first, last] = [from, to].map((time) => spreadsOf(law.mean(time)));
  const drift = last.map((spread, i) => spread - first[i]);
  // Tilting every move by the same exponential gives the drift, as in Girsanov's theorem.
  const perSpread = solved(ofSpreads, drift);
  const tilts = movesOf(drift.length).map((move) => spacing * dot(move, perSpread));
  const variances = variancesOfMoves(ofSpreads);
  const ofMoves = variances.flatMap((variance, k) =>
    [1, -1].map((side) => (variance * (1 + side * tilts[k])) / (2 * square(spacing))),
  );
  const ofHeight =
    Math.max(dot(heights.weights, product(covariance, heights.weights)), 0) / (2 * square(heights.spacing));
  const jumps = (to - from) * sum(law.jumps.map(({ intensity }) => intensity));
  const moving = 2 * ofHeight + sum(ofMoves.map((hops) => Math.max(hops, 0))) + jumps;
  const tilt = Math.max(...tilts.map(Math.abs));
  return {
    from,
    to,
    heights,
    variances,
    hops: [ofHeight, ...ofMoves],
    jumps,
    tilt,
    steps: moving / MOST_CHANCE_OF_MOVING,
  };
}

/** The stage of that `rank`, with its periods back to the time `from`. */
function stageOf(law: LogPrices, fineness: number, rank: number, [from, to]: readonly number[]): Stage {
  const { maturity, firstExercise = 0 } = optionOf(law.problem);
  const [start, end] = timesOf(maturity, rank);
  const perDeviation = fineness * Math.sqrt(STAGE_ENDS[rank]) * (1 << rank);
  const spacing = typicalDeviation(covarianceOfSpreads(law.covariance(0, end))) / perDeviation;
  const opening = from < firstExercise && firstExercise < to ? [firstExercise] : [];
  const knots = new Set([from, ...knotsBetween(law.problem.model.market, from, to), ...opening, to]);
  const edges = [...knots].sort((a, b) => b - a);
  const periods = tabulate(edges.length - 1, (i) => {
    const heights = heightsOf(law, law.covariance(edges[i + 1], edges[i]), end, perDeviation);
    return periodOf(law, edges[i + 1], edges[i], spacing, heights);
  });
  const region = regionOf(law, start, end, spacing);
  return { region: rank === 0 && law.jumps.length > 0 ? withJumps(law, region) : region, spacing, periods };
}

function timesOf(maturity: number, rank: number): number[] {
  return [maturity * (STAGE_ENDS[rank + 1] ?? 0), maturity * STAGE_ENDS[rank]];
}

/** The latest first. At the maturity, a standard deviation of the spreads spans `fineness` nodes. */
export function stagesOf(law: LogPrices, fineness: number): Stage[] {
  return STAGE_ENDS.map((_, rank) => stageOf(law, fineness, rank, timesOf(law.problem.timeline.maturity, rank)));
}

/** Nothing where no price jumps. */
export function jumpingOf(law: LogPrices, fineness: number): Jumping | undefined {
  if (law.jumps.length === 0) return undefined;
  const { maturity } = law.problem.timeline;
  const widest = stageOf(law, fineness, 0, [0, maturity * STAGE_ENDS[1]]);
  const covariance = law.covariance(0, maturity);
  const share = (SCALE_OF_SIZES * sizesFor(law.problem).coarsest) / fineness;
  const scaleOf = (asset: number): number =>
    share * Math.min(narrowestSpread(covariance), Math.sqrt(covariance[asset][asset]));
  const expected = maturity * sum(law.jumps.map(({ intensity }) => intensity));
  return {
    widest,
    sizes: law.jumps.map((own, asset) => sizesOf(own, widest.spacing, scaleOf(asset))),
    interval: maturity / (fineness * (LANDINGS.usually + LANDINGS.perJump * expected)),
  };
}
