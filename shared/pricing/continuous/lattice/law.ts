// The normal law of the prices' logarithms, in the lattice's terms: each asset's *spread* over the last one, and a
// *height* that moves independently of the spreads. A ridge is where a spread is 0 or two are equal.
import { growthBetween, shockSizes } from '../../../models/normal-law.js';
import { log, square, sum, tabulate } from '../../../numerics/elementary.js';
import { dot, product, solved, type Square, type Vector } from '../../../numerics/vectors.js';
import { optionOf, type Problem } from '../../../problem/problem.js';

export function spreadsOf(logPrices: Vector): number[] {
  return logPrices.slice(0, -1).map((own) => own - logPrices[logPrices.length - 1]);
}

export function covarianceOfSpreads(covariance: Square): Square {
  const last = covariance.length - 1;
  const withLast = covariance[last];
  return tabulate(last, (i) => tabulate(last, (j) => covariance[i][j] + withLast[last] - (withLast[i] + withLast[j])));
}

/** The least standard deviation of one price's logarithm over another's. */
export function narrowestSpread(covariance: Square): number {
  const variances = covariance.flatMap((row, i) => tabulate(i, (j) => row[i] + covariance[j][j] - 2 * row[j]));
  return Math.sqrt(Math.min(...variances));
}

/** The height is the mix of least variance. Its weights add up to 1, so it rises as the prices do together. */
export function heightWeightsOf(covariance: Square): number[] {
  const withLast = spreadsOf(covariance[covariance.length - 1]);
  const others = solved(covarianceOfSpreads(covariance), withLast).map((slope) => -slope);
  return [...others, 1 - sum(others)];
}

/** Enough to find the likeliest way to the money well within a node. */
const SWEEPS_TO_THE_MONEY = 50;

/** Logarithms of prices over the problem's level, with the assets in a given `order`. */
export class LogPrices {
  readonly today: Vector;
  /** 1 for a call and −1 for a put. */
  readonly sign: number;
  /** As a share of the level. */
  readonly strike: number;
  /** The likeliest path that ends in the money strays from the mean by its covariance times this. */
  readonly pull: Vector;

  constructor(
    readonly problem: Problem,
    private readonly order: Vector,
  ) {
    const { type, strike } = optionOf(problem);
    this.today = order.map((asset) => log(problem.model.market.spots[asset] / problem.level));
    this.sign = type === 'call' ? 1 : -1;
    this.strike = (strike as number) / problem.level;
    this.pull = this.pullToTheMoney();
  }

  covariance(from: number, to: number): Square {
    const { market } = this.problem.model;
    const shocks = shockSizes({ market, law: 'lognormal' }, from, to);
    const ofPair = (a: number, b: number): number =>
      market.correlation.between(Math.max(a, b), Math.min(a, b)) * sum(shocks.map((sizes) => sizes[a] * sizes[b]));
    return this.order.map((a) => this.order.map((b) => ofPair(a, b)));
  }

  mean(time: number): Vector {
    const { market } = this.problem.model;
    const [growths, shocks] = [growthBetween(market, 0, time), shockSizes({ market, law: 'lognormal' }, 0, time)];
    return this.order.map((a, i) => this.today[i] + growths[a] - sum(shocks.map((sizes) => square(sizes[a]))) / 2);
  }

  /** Where the paths that pay are most likely to be. */
  likeliest(time: number): Vector {
    const shifts = product(this.covariance(0, time), this.pull);
    return this.mean(time).map((mean, i) => mean + shifts[i]);
  }

  /** The standard deviations from the mean to the likeliest path that ends in the money. */
  toTheMoney(): number {
    return Math.sqrt(dot(this.pull, product(this.covariance(0, this.problem.timeline.maturity), this.pull)));
  }

  /** Meets each leg's shortfall from the strike in turn (Hildreth, 1957). */
  private pullToTheMoney(): Vector {
    const { sign, strike, problem } = this;
    const { maturity } = problem.timeline;
    const [means, covariance] = [this.mean(maturity), this.covariance(0, maturity)];
    const pull = means.map(() => 0);
    for (let sweep = 0; sweep < SWEEPS_TO_THE_MONEY; sweep++) {
      covariance.forEach((row, i) => {
        const missing = log(Math.max(strike, 0)) - means[i] - dot(row, pull);
        pull[i] = sign * Math.max(sign * (pull[i] + missing / row[i]), 0);
      });
    }
    return pull;
  }
}
