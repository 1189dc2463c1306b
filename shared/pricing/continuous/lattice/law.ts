// The law of the prices' logarithms, in the lattice's terms: each asset's *spread* over the last one, and a
// *height* that moves independently of the spreads. A ridge is where a spread is 0 or two are equal.
import type { JumpLaw } from '../../../models/model.js';
import { growthBetween, shockSizes } from '../../../models/normal-law.js';
import { log, pow, square, sum, tabulate } from '../../../numerics/elementary.js';
import { choleskyOf, dot, product, solved, type Square, type Vector } from '../../../numerics/vectors.js';
import { optionOf, type Problem } from '../../../problem/problem.js';
import { cumulantOf, growthFrom, pulled } from './jumps.js';

export function spreadsOf(logPrices: Vector): number[] {
  return logPrices.slice(0, -1).map((own) => own - logPrices[logPrices.length - 1]);
}

export function covarianceOfSpreads(covariance: Square): Square {
  const last = covariance.length - 1;
  const withLast = covariance[last];
  return tabulate(last, (i) => tabulate(last, (j) => covariance[i][j] + withLast[last] - (withLast[i] + withLast[j])));
}

/** The geometric mean of the standard deviations along the spreads' axes; 0 if they have fewer than there are spreads. */
export function typicalDeviation(covariance: Square): number {
  const diagonal = choleskyOf(covariance)?.map((row, i) => row[i]) ?? [0];
  const volume = diagonal.reduce((a, b) => a * b);
  return pow(volume, 1 / diagonal.length);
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

const NO_JUMPS: JumpLaw = { intensity: 0, mean: 0, deviation: 0 };

/** Rare jumps grow exponentially with the pull, so a step towards a `wanted` one makes them at most e times as many. */
function withinReach(law: JumpLaw, pull: number, wanted: number): number {
  const most = Math.max(cumulantOf(law, pull), 0) + 1;
  while (law.intensity > 0 && Number.isFinite(wanted) && cumulantOf(law, wanted) > most) wanted = (wanted + pull) / 2;
  return wanted;
}

/** Logarithms of prices over the problem's level, with the assets in a given `order`. Means and covariances are between jumps. */
export class LogPrices {
  readonly today: Vector;
  /** 1 for a call and −1 for a put. */
  readonly sign: number;
  /** As a share of the level. */
  readonly strike: number;
  /** By asset; none where no price jumps. */
  readonly jumps: readonly JumpLaw[];
  /** The likeliest path that ends in the money strays from the mean by its covariance times this, and by `pulledJumps`. */
  readonly pull: Vector;
  readonly pulledJumps: readonly JumpLaw[];

  constructor(
    readonly problem: Problem,
    private readonly order: Vector,
  ) {
    const { type, strike } = optionOf(problem);
    this.today = order.map((asset) => log(problem.model.market.spots[asset] / problem.level));
    this.sign = type === 'call' ? 1 : -1;
    this.strike = (strike as number) / problem.level;
    const { jumpLaws = [] } = problem.model;
    this.jumps = jumpLaws.some(({ intensity }) => intensity > 0) ? order.map((asset) => jumpLaws[asset]) : [];
    this.pull = this.pullToTheMoney();
    this.pulledJumps = this.jumps.map((own, i) => pulled(own, this.pull[i]));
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
    const ofJumps = (i: number): number => (this.jumps[i] ? growthFrom(this.jumps[i], 1) * time : 0);
    return this.order.map(
      (a, i) => this.today[i] + growths[a] - sum(shocks.map((sizes) => square(sizes[a]))) / 2 - ofJumps(i),
    );
  }

  /** The least standard deviation by which the whole life's noise smooths a kink that an asset's jump may cross. */
  smoothingOf(asset: number): number {
    const covariance = this.covariance(0, this.problem.timeline.maturity);
    return Math.min(narrowestSpread(covariance), Math.sqrt(covariance[asset][asset]));
  }

  /** Where the paths that pay are most likely to be. */
  likeliest(time: number): Vector {
    const shifts = product(this.covariance(0, time), this.pull);
    return this.mean(time).map((mean, i) => mean + shifts[i]);
  }

  /** The standard deviations from the mean to the likeliest path that ends in the money, or as many as are as rare. */
  toTheMoney(): number {
    const { pull, jumps, pulledJumps } = this;
    const { maturity } = this.problem.timeline;
    const ofJumps = pulledJumps.map(
      ({ intensity, mean }, i) => pull[i] * intensity * mean - growthFrom(jumps[i], pull[i]),
    );
    return Math.sqrt(dot(pull, product(this.covariance(0, maturity), pull)) + 2 * maturity * Math.max(sum(ofJumps), 0));
  }

  /** Meets each leg's shortfall from the strike in turn (Hildreth, 1957). */
  private pullToTheMoney(): Vector {
    const { sign, strike, problem } = this;
    const { maturity } = problem.timeline;
    const [means, covariance] = [this.mean(maturity), this.covariance(0, maturity)];
    const pull = means.map(() => 0);
    for (let sweep = 0; sweep < SWEEPS_TO_THE_MONEY; sweep++) {
      covariance.forEach((row, i) => {
        const law = this.jumps[i] ?? NO_JUMPS;
        const { intensity, mean, deviation } = pulled(law, pull[i]);
        const missing = log(Math.max(strike, 0)) - means[i] - dot(row, pull) - intensity * maturity * mean;
        const slope = row[i] + intensity * maturity * (square(mean) + square(deviation));
        pull[i] = withinReach(law, pull[i], sign * Math.max(sign * (pull[i] + missing / slope), 0));
      });
    }
    return pull;
  }
}
