// Looks for drifts under which a rare payoff is common: level by level towards the money, and then by what is paid.
import { clamp, square, sum, tabulate } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';
import type { Sampling } from '../../problem/sampling.js';
import { defineShard } from '../../shards/shard.js';
import { SECOND } from '../../shards/split.js';
import { effectiveCount, fitMixture, likelihoodAt, secondMoment, type Mixture, type Point } from './mixture.js';
import { Scout, type Sighting } from './scout.js';
import { guideFloorOf, type Payments } from './steering.js';

const NONE: Sampling = { drifts: [], shares: [], chance: 1, likelihoodCap: 1 };

/** Paths of a first look, of each level, and of the last fit, which takes as many as `work` buys within limits. */
const PATHS = { firstLook: 256, level: 1024, fewest: 1536, most: 4096, work: 0.05 * SECOND };

/** Where this share of paths pays, control variates do as well alone. */
const COMMON = 0.08;

/** Each level is set by this share of its paths, which moves about 1.7 standard deviations. */
const ELITE = 0.1;
const MOST_LEVELS = 6;

/** The weights and their cost must leave no more than this of the plain variance. */
const WORTHWHILE = 1 / 8;

/** A custom payoff may pay anywhere, so it is also tried this far up and down: all assets together, and few one by one. */
const PROBES = { distances: [2.5, 4.5, 6.5], mostAssets: 6, share: 0.5 };

/** Rarer payments than this are left to the allowance for them, as their weights would leave float32's range. */
const LEAST_CHANCE = 1e-13;

/** The share of the payments' value that comes with a likelihood ratio under the cap. */
const UNDER_CAP = 0.98;

function probesOf({ model: { assets } }: Problem): Mixture {
  const together = tabulate(assets, () => 1 / Math.sqrt(assets));
  const alone =
    assets > 1 && assets <= PROBES.mostAssets ? tabulate(assets, (i) => together.map((_, j) => Number(i === j))) : [];
  const lengths = PROBES.distances.flatMap((distance) => [distance, -distance]);
  const centres = [together, ...alone].flatMap((direction) =>
    lengths.map((length) => direction.map((x) => x * length)),
  );
  return centres.map((centre) => ({ centre, share: 1 / centres.length }));
}

const blend = (a: Mixture, b: Mixture, shareOfB: number): Mixture => [
  ...a.map((own) => ({ ...own, share: own.share * (1 - shareOfB) })),
  ...b.map((own) => ({ ...own, share: own.share * shareOfB })),
];

function payingPoints(seen: readonly Sighting[]): Point[] {
  const paying = seen.filter(({ payment }) => payment > 0 && payment < Infinity);
  return paying.map(({ place, payment, likelihood }) => ({
    place,
    payment,
    weight: (payment * likelihood) / seen.length,
  }));
}

/** Follows the paths that come nearest the money until enough of them reach it, or none is nearer than the rest. */
function climb(scout: Scout, plain: Mixture): Mixture {
  let mixture = plain;
  for (let level = 0; level < MOST_LEVELS; level++) {
    const seen = scout.draw(mixture, PATHS.level).sort((a, b) => b.moneyness - a.moneyness);
    const threshold = Math.min(seen[Math.floor(ELITE * seen.length)].moneyness, 0);
    const elite = seen.filter(({ moneyness }) => moneyness > threshold);
    if (elite.length === 0) break;
    mixture = fitMixture(elite.map(({ place, likelihood }) => ({ place, payment: 1, weight: likelihood })));
    if (threshold === 0) break;
  }
  return mixture;
}

function likelihoodCap(mixture: Mixture, points: readonly Point[]): number {
  const ratios = points
    .map(({ place, weight }) => ({ weight, ratio: likelihoodAt(mixture, place) }))
    .sort((a, b) => a.ratio - b.ratio);
  let left = UNDER_CAP * sum(points.map(({ weight }) => weight));
  return (ratios.find(({ weight }) => (left -= weight) <= 0) ?? ratios[ratios.length - 1]).ratio;
}

/** It has drifts only where they help. */
type Findings = Payments & { readonly sampling: Sampling };

function paymentsOf(points: readonly Point[]): Payments {
  return {
    best: sum(points.map(({ weight }) => weight)),
    chance: sum(points.map(({ weight, payment }) => weight / payment)),
  };
}

function search(problem: Problem, scout: Scout): Findings {
  const { model, contract, timeline, stepCost } = problem;
  const plain = [{ centre: tabulate(model.assets, () => 0), share: 1 }];
  const without = (points: readonly Point[]): Findings => ({ sampling: NONE, ...paymentsOf(points) });
  const firstLook = payingPoints(scout.draw(plain, PATHS.firstLook));
  if (firstLook.length > COMMON * PATHS.firstLook) return without(firstLook);

  const paths = clamp(PATHS.work / (timeline.steps * stepCost), PATHS.fewest, PATHS.most);
  const withProbes = (mixture: Mixture): Mixture =>
    contract.hasOwnUnits ? blend(mixture, probesOf(problem), PROBES.share) : mixture;
  const first = payingPoints(scout.draw(withProbes(climb(scout, plain)), paths));
  if (first.length === 0) return without(first);
  // Fresh paths show whether the first fit has left a way to the money uncovered.
  const points = payingPoints(scout.draw(withProbes(fitMixture(first)), paths));
  if (effectiveCount(points) < model.assets + 1) return without(points);
  const mixture = fitMixture(points);

  const { best, chance } = paymentsOf(points);
  const [before, after] = [plain, mixture].map((measure) => secondMoment(measure, points) - square(best));
  if (!(after < WORTHWHILE * before && chance > LEAST_CHANCE)) return without(points);
  const sampling = {
    drifts: mixture.flatMap(({ centre }) => centre.map((x) => x / Math.sqrt(timeline.maturity))),
    shares: mixture.map(({ share }) => share),
    chance,
    likelihoodCap: likelihoodCap(mixture, points),
  };
  return { sampling, best, chance };
}

export const samplingShard = defineShard('regression', 'sampling', {
  run(stream, { problem }) {
    const scout = new Scout(problem, stream);
    if (!scout.canShift) return { ...NONE, guideFloor: 0 };
    const { sampling, ...payments } = search(problem, scout);
    return { ...sampling, chance: payments.chance, guideFloor: guideFloorOf(problem, payments) };
  },
});
