// How spreads move on the lattice. In a *move* a run of neighbouring assets rises or falls by one node against the rest,
// so no two prices can pass each other without meeting. There are as many runs as the spreads have covariances.
import { sum, tabulate } from '../../../numerics/elementary.js';
import { dot, solved, type Square, type Vector } from '../../../numerics/vectors.js';
import type { Problem } from '../../../problem/problem.js';
import { covarianceOfSpreads, LogPrices } from './law.js';

/** What each move adds to the spreads, in nodes. */
export function movesOf(spreads: number): Vector[] {
  return tabulate(spreads, (first) =>
    tabulate(spreads - first, (more) => tabulate(spreads, (i) => Number(first <= i && i <= first + more))),
  ).flat();
}

/** The variance of each move that gives the spreads their `covariance`. Some may be negative. */
export function variancesOfMoves(covariance: Square): number[] {
  const at = (i: number, j: number): number => covariance[i]?.[j] ?? 0;
  return movesOf(covariance.length).map((move) => {
    const [first, last] = [move.indexOf(1), move.lastIndexOf(1)];
    return at(first, last) - at(first - 1, last) - at(first, last + 1) + at(first - 1, last + 1);
  });
}

/** The most standard deviations that a move spans, for nodes one unit apart. */
export function longestMove(covariance: Square): number {
  return Math.sqrt(Math.max(...movesOf(covariance.length).map((move) => dot(move, solved(covariance, move)))));
}

function permutationsOf(items: Vector): Vector[] {
  if (items.length < 2) return [items];
  return items.flatMap((first, i) => permutationsOf(items.toSpliced(i, 1)).map((rest) => [first, ...rest]));
}

/** With the assets ordered so that least of the moves' variance is negative. They form a ring, so the last stays last. */
export function inBestOrder(problem: Problem): LogPrices {
  const asGiven = tabulate(problem.model.assets, (asset) => asset);
  const covariance = new LogPrices(problem, asGiven).covariance(0, problem.timeline.maturity);
  const last = covariance.length - 1;
  const orders = permutationsOf(asGiven.slice(0, last)).map((others) => [...others, last]);
  const sizes = orders.map((order) => {
    const ordered = order.map((a) => order.map((b) => covariance[a][b]));
    return sum(variancesOfMoves(covarianceOfSpreads(ordered)).map(Math.abs));
  });
  return new LogPrices(problem, orders[sizes.indexOf(Math.min(...sizes))]);
}

/** One less the cosine of each number of quarter turns. */
const DAMPING = [0, 1, 2, 1];

/** Whether steps damp every wave of two or four nodes' length, as negative variances may keep them from doing. */
export function areStable(covariance: Square): boolean {
  const [moves, variances] = [movesOf(covariance.length), variancesOfMoves(covariance)];
  const waves = tabulate(1 << (2 * covariance.length), (code) => covariance.map((_, i) => (code >> (2 * i)) & 3));
  const dampingOf = (wave: Vector): number => sum(moves.map((move, k) => variances[k] * DAMPING[dot(move, wave) & 3]));
  return waves.slice(1).every((wave) => dampingOf(wave) > 0);
}
