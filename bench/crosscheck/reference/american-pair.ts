// Continuous exercise on two assets, by a trinomial tree along each of two independent factors. The first is the
// logarithm of the prices' ratio, so the ridge where a maximum or minimum changes hands is a line of nodes. A path of
// the tree cannot step over it, so errors fall with the step, and not with its square root as they do for dates.
import { rewardOf } from './events.js';
import { correlationBetween, type Market } from './market.js';
import { cubicThrough } from './nodes.js';
import type { ContractTerms } from './terms.js';
import type { Tree } from './tree-refinement.js';

/** Cells to a standard deviation at the maturity. */
const FINENESSES = [8, 12, 18, 26];
/** A step's variance in cells. At 1/3 it would have a normal law's kurtosis too, but take half as many steps again. */
const STEP_VARIANCE = 0.5;
/** Standard deviations that the tree spans. Nodes beyond keep the values that they last had. */
const REACH = 4.6;
/** Cells added to that, for the interpolation at today's prices. */
const MARGIN = 4;
/** Along each axis of a cell, for the mean of the last payoff, whose kink lies anywhere between nodes. */
const SAMPLES = 4;
/** Measured on finer trees. */
const LEAST_ERROR = { outOfTheMoney: 2e-4, inTheMoney: 5e-4 };

/** Node k of an axis is at (first + k) × cell. */
interface Axis {
  readonly cell: number;
  readonly first: number;
  readonly size: number;
  /** Today's position, and its drift over the whole life, in cells. */
  readonly start: number;
  readonly drift: number;
}

function axisOf(start: number, drift: number, deviation: number, fineness: number): Axis {
  const cell = deviation / fineness;
  const reach = Math.ceil(REACH * fineness + Math.abs(drift) / cell) + MARGIN + 1;
  const first = Math.round(start / cell) - reach;
  return { cell, first, size: 2 * reach + 1, start: start / cell - first, drift: drift / cell };
}

/** The second factor is log S₂ + loading × the first. */
function factorsOf(market: Market, maturity: number, fineness: number): { axes: Axis[]; loading: number } {
  const [one, two] = market.volatilities.map(({ at }) => at(0) ** 2 * maturity);
  const covariance = correlationBetween(market.correlation, 0, 1) * Math.sqrt(one * two);
  const ratioVariance = one + two - 2 * covariance;
  const loading = (two - covariance) / ratioVariance;
  const inFactors = ([a, b]: number[]): number[] => [a - b, b + loading * (a - b)];
  const starts = inFactors(market.spots.map(Math.log));
  const drifts = inFactors(
    [one, two].map((variance, i) => (market.rate.at(0) - market.dividends[i].at(0)) * maturity - variance / 2),
  );
  const variances = [ratioVariance, two - loading ** 2 * ratioVariance];
  return { axes: variances.map((variance, i) => axisOf(starts[i], drifts[i], Math.sqrt(variance), fineness)), loading };
}

/** The chances of a step down, none and a step up, times a factor. */
function chancesOf(mean: number, factor: number): number[] {
  const square = STEP_VARIANCE + mean ** 2;
  return [(square - mean) / 2, 1 - square, (square + mean) / 2].map((chance) => factor * chance);
}

/** The first and last node that matter after this share of the life. */
function rangeOf({ size, start, drift }: Axis, share: number, fineness: number): number[] {
  const reach = REACH * fineness * Math.sqrt(share) + Math.abs(drift) * share + MARGIN;
  return [Math.max(1, Math.floor(start - reach)), Math.min(size - 2, Math.ceil(start + reach))];
}

/** The rewards at the nodes, and their means over the cells. The ratio runs fastest. */
function rewardsOn([x, y]: Axis[], loading: number, contract: ContractTerms): Float64Array[] {
  const [reward, prices] = [rewardOf(contract), new Float64Array(2)];
  const rewardAt = (column: number, row: number): number => {
    const ratio = (x.first + column) * x.cell;
    const second = (y.first + row) * y.cell - loading * ratio;
    prices[0] = Math.exp(second + ratio);
    prices[1] = Math.exp(second);
    return Math.max(reward(prices, 0), 0);
  };
  const rewards = new Float64Array(x.size * y.size).map((_, node) =>
    rewardAt(node % x.size, Math.floor(node / x.size)),
  );
  const means = rewards.map((here, node) => {
    const corners = [-x.size - 1, -x.size + 1, x.size - 1, x.size + 1];
    if (corners.every((corner) => rewards[node + corner] > 0 === here > 0)) return here;
    let total = 0;
    for (let sample = 0; sample < SAMPLES ** 2; sample++) {
      const [across, up] = [sample % SAMPLES, Math.floor(sample / SAMPLES)].map((k) => (k + 0.5) / SAMPLES - 0.5);
      total += rewardAt((node % x.size) + across, Math.floor(node / x.size) + up);
    }
    return total / SAMPLES ** 2;
  });
  return [rewards, means];
}

/** Interpolates from nodes on today's side of the ridge, since the values may have a kink along it. */
function valueToday([x, y]: Axis[], values: Float64Array): number {
  const ridge = Math.max(0, Math.min(-x.first, x.size - 1));
  const [from, to] = x.start >= ridge ? [ridge, x.size - 1] : [0, ridge];
  const nodesOf = (first: number, last: number): Float64Array =>
    Float64Array.from({ length: last - first + 1 }, (_, k) => first + k);
  const [across, up] = [cubicThrough(nodesOf(from, to), x.start), cubicThrough(nodesOf(0, y.size - 1), y.start)];
  const alongRow = (row: number): number =>
    across.weights.reduce((total, weight, k) => total + weight * values[row * x.size + from + across.first + k], 0);
  return up.weights.reduce((total, weight, k) => total + weight * alongRow(up.first + k), 0);
}

function valueAt(fineness: number, market: Market, contract: ContractTerms): number {
  const { axes, loading } = factorsOf(market, contract.maturity, fineness);
  const [[x, y], steps] = [axes, fineness ** 2 / STEP_VARIANCE];
  const [rewards, values] = rewardsOn(axes, loading, contract);
  const [left, level, right] = chancesOf(x.drift / steps, 1);
  const [down, still, up] = chancesOf(y.drift / steps, Math.exp((-market.rate.at(0) * contract.maturity) / steps));
  const [halfway, width] = [values.slice(), x.size];
  for (let step = steps - 1; step >= 0; step--) {
    const [[firstColumn, lastColumn], [firstRow, lastRow]] = axes.map((axis) => rangeOf(axis, step / steps, fineness));
    for (let row = firstRow - 1; row <= lastRow + 1; row++) {
      for (let node = row * width + firstColumn, last = row * width + lastColumn; node <= last; node++) {
        halfway[node] = left * values[node - 1] + level * values[node] + right * values[node + 1];
      }
    }
    for (let row = firstRow; row <= lastRow; row++) {
      for (let node = row * width + firstColumn, last = row * width + lastColumn; node <= last; node++) {
        const held = down * halfway[node - width] + still * halfway[node] + up * halfway[node + width];
        values[node] = held > rewards[node] ? held : rewards[node];
      }
    }
  }
  return Math.max(valueToday(axes, values), rewardOf(contract)(Float64Array.from(market.spots), 0));
}

export const PAIR_TREE: Tree = { finenesses: FINENESSES, leastError: LEAST_ERROR, valueAt };
