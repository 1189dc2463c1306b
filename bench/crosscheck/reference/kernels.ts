// Transition probabilities along one line of a lattice. Lengths are in cells.
import type { Jumps } from './laws.js';
import type { Matrix } from './terms.js';

/** `weights[k]` is the chance of moving `first + k` cells. */
export interface Kernel {
  readonly first: number;
  readonly weights: Float64Array;
}

/** A normal density is cut off at this many standard deviations, which leaves room for payoffs that grow. */
const TAIL = 6.8;
/** Below this variance, samples of a normal density no longer have its moments to five digits. */
const LEAST_SAMPLED_VARIANCE = 0.8;
const NEGLIGIBLE_CHANCE = 1e-10;

export function normalKernel(mean: number, variance: number): Kernel {
  const centre = Math.round(mean);
  const offset = mean - centre;
  if (variance < LEAST_SAMPLED_VARIANCE) {
    const square = variance + offset ** 2;
    return { first: centre - 1, weights: Float64Array.of((square - offset) / 2, 1 - square, (square + offset) / 2) };
  }
  const half = Math.ceil(TAIL * Math.sqrt(variance));
  const density = Float64Array.from({ length: 2 * half + 1 }, (_, k) =>
    Math.exp(-((k - half - offset) ** 2) / (2 * variance)),
  );
  const total = density.reduce((a, b) => a + b);
  return { first: centre - half, weights: density.map((weight) => weight / total) };
}

/** The numbers of jumps that matter, with their Poisson probabilities. */
export function jumpCounts(expected: number): { count: number; chance: number }[] {
  const counts = [];
  for (let count = 0, logChance = -expected; ; logChance += Math.log(expected / ++count)) {
    const chance = Math.exp(logChance);
    if (chance > NEGLIGIBLE_CHANCE) counts.push({ count, chance });
    else if (count > expected) return counts;
  }
}

/** Merton's (1976) mixture of normal laws, one for each number of jumps. */
export function jumpKernel({ intensity, mean, variance }: Jumps, duration: number): Kernel {
  const parts = jumpCounts(intensity * duration).map(({ count, chance }) => ({
    chance,
    ...normalKernel(count * mean, count * variance),
  }));
  const first = Math.min(...parts.map((part) => part.first));
  const weights = new Float64Array(Math.max(...parts.map((part) => part.first + part.weights.length)) - first);
  for (const part of parts)
    part.weights.forEach((weight, k) => (weights[part.first - first + k] += part.chance * weight));
  return { first, weights };
}

/** Only a matrix that is singular, or nearly, needs more steps of Selling's reduction. */
const MOST_REDUCTIONS = 100;
const NEGLIGIBLE_SHARE = 1e-9;

function perpendicular([a, b]: Matrix): number[] {
  return b ? [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]] : [-a[1], a[0]];
}

/**
 * Splits a Gaussian step into independent steps along directions of whole cells, so that any covariance costs only
 * convolutions along lines. Selling's (1874) reduction finds vectors that add up to zero and make obtuse angles under
 * the covariance; each pair's product is then minus the variance across the remaining vectors.
 */
export function splitAlongLines(covariance: Matrix): { direction: number[]; variance: number }[] {
  const axes = covariance.length;
  if (axes <= 1) return covariance.map(([variance]) => ({ direction: [1], variance }));
  const negligible = NEGLIGIBLE_SHARE * Math.max(...covariance.flat());
  let base = [...covariance.map((row, i) => row.map((_, j) => Number(i === j))), covariance.map(() => -1)];
  const pairs = base.flatMap((_, i) => base.slice(0, i).map((_, j) => [i, j]));
  const productOf = ([i, j]: number[]): number =>
    covariance.flatMap((row, a) => row.map((entry, b) => base[i][a] * entry * base[j][b])).reduce((x, y) => x + y);

  for (let step = 0; step < MOST_REDUCTIONS; step++) {
    const acute = pairs.find((pair) => productOf(pair) > negligible);
    if (!acute) {
      const across = (pair: number[]): number[] => perpendicular(base.filter((_, k) => !pair.includes(k)));
      const lines = pairs.map((pair) => ({ direction: across(pair), variance: -productOf(pair) }));
      return lines.filter(({ variance }) => variance > negligible);
    }
    const [i, j] = acute;
    const flipped = base[i];
    // The other vectors share twice the flipped one, which keeps the sum at zero.
    const share = (k: number): number => (k === i ? -2 : k === j ? 0 : 2 / (axes - 1));
    base = base.map((vector, k) => vector.map((entry, a) => entry + share(k) * flipped[a]));
  }
  throw new Error("a step's covariance is too near singular for the lattice");
}

/** A move on one or two axes, as a length along each line. The lines of most variance take it, by Cramer's rule. */
export function alongLines(move: readonly number[], lines: ReturnType<typeof splitAlongLines>): number[] {
  if (move.length === 1) return [...move];
  const [first, second] = lines.toSorted((a, b) => b.variance - a.variance);
  const cross = (a: readonly number[], b: readonly number[]): number => a[0] * b[1] - a[1] * b[0];
  const area = cross(first.direction, second.direction);
  const lengths = new Map([
    [first, cross(move, second.direction) / area],
    [second, cross(first.direction, move) / area],
  ]);
  return lines.map((line) => lengths.get(line) ?? 0);
}
