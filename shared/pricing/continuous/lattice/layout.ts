// Where a lattice's nodes and steps are. Prices stray as the root of the time, so going back towards today the lattice
// shrinks in *stages*, each with half the spacing of the last. A stage has a *period* between each two knots of the curves.
import { knotsBetween } from '../../../models/normal-law.js';
import { square, sum, tabulate } from '../../../numerics/elementary.js';
import { dot, product, solved, type Vector } from '../../../numerics/vectors.js';
import { optionOf } from '../../../problem/problem.js';
import type { Ellipsoid } from './columns.js';
import { heightsOf, regionOf, withJumps, type Heights } from './extent.js';
import { sizesOf, type JumpSize } from './jumps.js';
import { covarianceOfSpreads, spreadsOf, typicalDeviation, type LogPrices } from './law.js';
import { movesOf, variancesOfMoves } from './moves.js';
import { sizesFor } from './sizes.js';

/**
 * When each stage ends, as a share of the maturity. The last two are short for their spacing, and so cost next to
 * nothing. They serve to bring nodes near today's prices.
 */
const STAGE_ENDS = [1, 1 / 4, 1 / 16, 1 / 256, 1 / 4096];

/**
 * Where more leaves a node in one step, waves from node to node would hardly fade. The height has them most, as it moves
 * along one line.
 */
const MOST_CHANCE_OF_MOVING = { ofSpreads: 0.9, ofHeight: 2 / 3 };

/** Landings are found `usually` this many times the fineness over the life, and more for each jump that is expected. */
const LANDINGS = { usually: 2, perJump: 0.5 };

/** On the coarsest lattice, jumps' sizes are dense enough for values that bend within this many standard deviations. */
const SCALE_OF_SIZES = 0.6;

export interface Period {
  readonly from: number;
  readonly to: number;
  readonly heights: Heights;
  /** Of each move, over the whole period. */
  readonly variances: Vector;
  /** Over the whole period, the expected number of each move, up and down. */
  readonly hops: Vector;
  /** Likewise of the height's steps up, and so of those down. */
  readonly rises: number;
  /** The expected number of jumps. */
  readonly jumps: number;
  /** The most by which a move's drift makes one of its sides likelier than both are on average, as a share. */
  readonly tilt: number;
  /** Not whole: the last counts in part, so that the error of the steps falls smoothly with the spacing. */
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

function periodOf(law: LogPrices, from: number, to: number, spacing: number, heights: Heights): Period {
  const covariance = law.covariance(from, to);
  const ofSpreads = covarianceOfSpreads(covariance);
  const [first, last] = [from, to].map((time) => spreadsOf(law.mean(time)));
  const drift = last.map((spread, i) => spread - first[i]);
  // Tilting every move by the same exponential gives the drift, as in Girsanov's theorem.
  const perSpread = solved(ofSpreads, drift);
  const tilts = movesOf(drift.length).map((move) => spacing * dot(move, perSpread));
  const variances = variancesOfMoves(ofSpreads);
  const hops = variances.flatMap((variance, k) =>
    [1, -1].map((side) => (variance * (1 + side * tilts[k])) / (2 * square(spacing))),
  );
  const rises = Math.max(dot(heights.weights, product(covariance, heights.weights)), 0) / (2 * square(heights.spacing));
  const jumps = (to - from) * sum(law.jumps.map(({ intensity }) => intensity));
  const moving = sum(hops.map((own) => Math.max(own, 0))) + jumps;
  const tilt = Math.max(...tilts.map(Math.abs));
  return {
    from,
    to,
    heights,
    variances,
    hops,
    rises,
    jumps,
    tilt,
    steps: Math.max(moving / MOST_CHANCE_OF_MOVING.ofSpreads, (2 * rises) / MOST_CHANCE_OF_MOVING.ofHeight),
  };
}

/** When the stage of that `rank` starts and ends. */
function timesOf(maturity: number, rank: number): number[] {
  return [maturity * (STAGE_ENDS[rank + 1] ?? 0), maturity * STAGE_ENDS[rank]];
}

/** The nodes of the stage of that `rank`, with periods between any two times. */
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

/** The latest first. At the maturity, a standard deviation of the spreads spans `fineness` nodes. */
export function stagesOf(law: LogPrices, fineness: number): Stage[] {
  return STAGE_ENDS.map((_, rank) => stageOf(law, fineness, rank, timesOf(law.problem.timeline.maturity, rank)));
}

/** Nothing where no price jumps. */
export function jumpingOf(law: LogPrices, fineness: number): Jumping | undefined {
  if (law.jumps.length === 0) return undefined;
  const { maturity } = law.problem.timeline;
  const widest = stageOf(law, fineness, 0, [0, maturity * STAGE_ENDS[1]]);
  const share = (SCALE_OF_SIZES * sizesFor(law.problem).coarsest) / fineness;
  const expected = maturity * sum(law.jumps.map(({ intensity }) => intensity));
  return {
    widest,
    sizes: law.jumps.map((own, asset) => sizesOf(own, widest.spacing, share * law.smoothingOf(asset))),
    interval: maturity / (fineness * (LANDINGS.usually + LANDINGS.perJump * expected)),
  };
}
