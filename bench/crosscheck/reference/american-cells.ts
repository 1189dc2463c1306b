// Continuous exercise on two or three assets, by a lattice with one cell for all their logarithms. In a step, one, two
// or all of them move by that cell in one direction, so only a jump can pass over a ridge where two prices are equal.
import { jumpAlong, reachOfJumps } from './axis-jumps.js';
import { rewardOf } from './events.js';
import { compensatorOf, type Jumps } from './laws.js';
import { correlationBetween, type Market } from './market.js';
import { interpolate } from './nodes.js';
import type { ContractTerms } from './terms.js';
import type { Tree } from './tree-refinement.js';

/** Cells to the largest standard deviation at the maturity. */
const FINENESSES = [7, 10, 14];
const JUMPING_FINENESSES = [7, 10, 14, 20];
/** The most that a step's chance of moving may be. */
const MOVING = 0.9;
/** Standard deviations that the lattice spans. Nodes beyond keep the values that they last had. */
const REACH = 4.2;
/** Cells added to that, for the interpolation at today's prices. */
const MARGIN = 7;
/** Along a cell's diagonal, for the mean of the last payoff, whose kink lies anywhere between nodes. */
const SAMPLES = 6;
/** Measured on up to 28 cells. */
const LEAST_ERROR = { outOfTheMoney: 3e-4, inTheMoney: 4e-3 };

/** A logarithm's nodes are at (first + k) × cell. The rest is in cells, and over the whole life. */
interface Axis {
  readonly first: number;
  readonly size: number;
  readonly stride: number;
  readonly start: number;
  readonly drift: number;
  readonly deviation: number;
  /** What jumps add to its range, at any time. */
  readonly jumping: number;
}

/** The assets that move together, and the variance in cells that this gives each of them. */
interface Move {
  readonly assets: readonly number[];
  readonly variance: number;
}

function axesOf(market: Market, jumps: readonly Jumps[], maturity: number, cell: number): Axis[] {
  let nodes = 1;
  return market.spots.map((spot, i) => {
    const [ofJumps, jumping] = jumps[i]
      ? [compensatorOf(jumps[i]), reachOfJumps(jumps[i], maturity, REACH) / cell]
      : [0, 0];
    const variance = market.volatilities[i].at(0) ** 2 * maturity;
    const drift = ((market.rate.at(0) - market.dividends[i].at(0) - ofJumps) * maturity - variance / 2) / cell;
    const [start, deviation] = [Math.log(spot) / cell, Math.sqrt(variance) / cell];
    const reach = Math.ceil(REACH * deviation + Math.abs(drift) + jumping) + MARGIN + 1;
    const [first, size, stride] = [Math.round(start) - reach, 2 * reach + 1, nodes];
    nodes *= size;
    return { first, size, stride, start: start - first, drift, deviation, jumping };
  });
}

/** Splits the covariances into what all share, what each pair shares beyond that, and each asset's own. */
function movesOf({ correlation }: Market, axes: readonly Axis[]): Move[] {
  const all = axes.map((_, i) => i);
  const pairs = all.map((i) => [i, (i + 1) % all.length]);
  const covariances = pairs.map(
    ([i, j]) => correlationBetween(correlation, i, j) * axes[i].deviation * axes[j].deviation,
  );
  const common = Math.min(...covariances);
  const shared = [
    { assets: all, variance: common },
    ...pairs.map((assets, k) => ({ assets, variance: covariances[k] - common })),
  ];
  const leftOf = (i: number): number =>
    shared.reduce((left, { assets, variance }) => left - (assets.includes(i) ? variance : 0), axes[i].deviation ** 2);
  const moves = [...shared, ...all.map((i) => ({ assets: [i], variance: leftOf(i) }))];
  if (moves.some(({ variance }) => variance < 0)) {
    throw new Error('continuous exercise on these assets needs correlations from 0 to the least ratio of volatilities');
  }
  return moves.filter(({ variance }) => variance > 0);
}

/** A move within one step: the distance to the nodes that it reaches, and the chances of going down and up. */
interface Branch {
  readonly offset: number;
  readonly down: number;
  readonly up: number;
}

function branchOf({ assets, variance }: Move, axes: readonly Axis[], steps: number): Branch {
  const drift = assets.length === 1 ? axes[assets[0]].drift : 0;
  const offset = assets.reduce((total, i) => total + axes[i].stride, 0);
  return { offset, down: (variance - drift) / (2 * steps), up: (variance + drift) / (2 * steps) };
}

/** The first and last node that matter after this share of the life. */
function rangeOf({ size, start, drift, deviation, jumping }: Axis, share: number): number[] {
  const reach = REACH * deviation * Math.sqrt(share) + Math.abs(drift) * share + jumping + MARGIN;
  return [Math.max(1, Math.floor(start - reach)), Math.min(size - 2, Math.ceil(start + reach))];
}

/** The mean reward at each node, over that many points on its cell's diagonal, which crosses no ridge. */
function rewardsOn(axes: readonly Axis[], cell: number, contract: ContractTerms, samples: number): Float64Array {
  const [reward, prices] = [rewardOf(contract), new Float64Array(3)];
  const given = prices.subarray(0, axes.length);
  const means = new Float64Array(axes.reduce((nodes, { size }) => nodes * size, 1));
  for (let sample = 0; sample < samples; sample++) {
    const shift = (sample + 0.5) / samples - 0.5;
    const [xs, ys, zs = [0]] = axes.map(({ first, size }) =>
      Array.from({ length: size }, (_, k) => Math.exp((first + k + shift) * cell)),
    );
    let node = 0;
    for (prices[2] of zs) {
      for (prices[1] of ys) for (prices[0] of xs) means[node++] += Math.max(reward(given, 0), 0) / samples;
    }
  }
  return means;
}

/** Interpolates in the least logarithm and the gaps above it, so among nodes that are on today's side of every ridge. */
function valueToday(axes: readonly Axis[], values: Float64Array): number {
  const sorted = axes.toSorted((a, b) => a.first + a.start - (b.first + b.start));
  function along(rank: number, node: number, below: number, todayBelow: number): number {
    if (rank === sorted.length) return values[node];
    const { first, start, stride } = sorted[rank];
    const gap = first + start - todayBelow;
    const least = rank === 0 ? Math.floor(gap) - 1 : Math.max(Math.floor(gap) - 1, 0);
    const gaps = Float64Array.of(least, least + 1, least + 2, least + 3);
    const valueAt = (k: number): number =>
      along(rank + 1, node + (below + gaps[k] - first) * stride, below + gaps[k], first + start);
    return interpolate(gaps, valueAt, gap);
  }
  return along(0, 0, 0, 0);
}

function valueAt(fineness: number, market: Market, contract: ContractTerms, jumps: readonly Jumps[]): number {
  const { maturity } = contract;
  const cell = (Math.max(...market.volatilities.map(({ at }) => at(0))) * Math.sqrt(maturity)) / fineness;
  const axes = axesOf(market, jumps, maturity, cell);
  const moves = movesOf(market, axes);
  const expected = jumps.reduce((total, { intensity }) => total + intensity * maturity, 0);
  const steps = Math.ceil(moves.reduce((total, { variance }) => total + variance, expected) / MOVING);
  const branches = moves.map((move) => branchOf(move, axes, steps));
  const staying = branches.reduce((left, { down, up }) => left - down - up, 1 - expected / steps);
  const landings = jumps.map((own, i) => jumpAlong(axes[i], own, cell, (own.intensity * maturity) / steps));
  const discount = Math.exp((-market.rate.at(0) * maturity) / steps);
  const [rewards, last] = [1, SAMPLES].map((samples) => rewardsOn(axes, cell, contract, samples));

  const landed = new Float64Array(rewards.length);

  function stepBack(later: Float64Array, now: Float64Array, from: number, to: number): void {
    for (let node = from; node <= to; node++) now[node] = staying * later[node] + landed[node];
    for (const { offset, down, up } of branches) {
      for (let node = from; node <= to; node++) now[node] += down * later[node - offset] + up * later[node + offset];
    }
    for (let node = from; node <= to; node++) {
      const held = discount * now[node];
      now[node] = held > rewards[node] ? held : rewards[node];
    }
  }

  let [values, earlier] = [last.slice(), last.slice()];
  for (let step = steps - 1; step >= 0; step--) {
    const [x, y, z = [0, 0]] = axes.map((axis) => rangeOf(axis, step / steps));
    if (landings.length > 0) landed.fill(0);
    for (const addLanding of landings) addLanding(values, landed);
    for (let layer = z[0]; layer <= z[1]; layer++) {
      for (let row = y[0]; row <= y[1]; row++) {
        const origin = layer * (axes[2]?.stride ?? 0) + row * axes[1].stride;
        stepBack(values, earlier, origin + x[0], origin + x[1]);
      }
    }
    [values, earlier] = [earlier, values];
  }
  return Math.max(valueToday(axes, values), rewardOf(contract)(Float64Array.from(market.spots), 0));
}

export const TRIPLE_TREE: Tree = { finenesses: FINENESSES, leastError: LEAST_ERROR, valueAt };

/** Its correlation must not be negative, so only a pair that jumps takes it. */
export const JUMPING_PAIR_TREE: Tree = { ...TRIPLE_TREE, finenesses: JUMPING_FINENESSES };
