// Looks for drifts under which the paths that make a price are common: level by level towards the money, where that is
// rare, and then by what is paid.
import { LIMITS } from '../../fields/limits.js';
import { clamp, square, sum, tabulate } from '../../numerics/elementary.js';
import { tailOf } from '../../problem/payoff-growth.js';
import { payoffScaleOf } from '../../problem/payoff-scale.js';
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

/**
 * Where a `common` share of paths pays, control variates do as well alone, and those of a term sheet do less. The weights
 * and their cost must leave no more than a `worthwhile` share of the plain variance. A term sheet also reports the
 * chances of what does not pay, which only a `plainShare` of paths without drifts can show.
 */
const RARITY = {
  ofOption: { common: 0.08, worthwhile: 1 / 8, plainShare: 0 },
  ofSheet: { common: 0.2, worthwhile: 1 / 3, plainShare: 0.05 },
};

/** Each level is set by this share of its paths, which moves about 1.7 standard deviations. */
const ELITE = 0.1;
const MOST_LEVELS = 6;

/** A custom payoff or a term sheet may pay anywhere, so it is tried this far up and down: all assets together, and few alone. */
const PROBES = { distances: [2.5, 4.5, 6.5], mostAssets: 6, share: 0.5 };

/** Rarer payments than this are left to the allowance for them, as their weights would leave float32's range. */
const LEAST_CHANCE = 1e-13;

/** The share of the payments' value that comes with a likelihood ratio under the cap. */
const UNDER_CAP = 0.98;

/**
 * Payments whose logarithm has a larger `deviation` owe much of their mean to paths that few fits and outer paths meet.
 * Drifts towards those take some `rounds` to find, and a `plainShare` of the paths stays where decisions are made.
 */
const LONG_TAIL = { deviation: 1, rounds: 3, plainShare: 0.4 };

/** Jumps that come less than this many times as often on the way to the money are not worth their weights. */
const LEAST_JUMP_FACTOR = 1.5;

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

type PayingPath = Point & Pick<Sighting, 'jumps'>;

function payingPoints(seen: readonly Sighting[]): PayingPath[] {
  const paying = seen.filter(({ payment }) => payment > 0 && payment < Infinity);
  return paying.map(({ place, payment, likelihood, jumps }) => ({
    place,
    jumps,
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
type Findings = Payments & { readonly sampling: Sampling; readonly jumpFactor?: number };

/** The intensity of least cross-entropy is that at which the paths that pay jump, by what they pay. */
function jumpFactorAlong({ model, timeline }: Problem, points: readonly PayingPath[]): number | undefined {
  const expected = sum((model.jumpLaws ?? []).map(({ intensity }) => intensity)) * timeline.maturity;
  const factor = sum(points.map(({ weight, jumps }) => weight * jumps)) / paymentsOf(points).best / expected;
  return factor >= LEAST_JUMP_FACTOR ? factor : undefined;
}

function paymentsOf(points: readonly Point[]): Payments {
  return {
    best: sum(points.map(({ weight }) => weight)),
    chance: sum(points.map(({ weight, payment }) => weight / payment)),
  };
}

function findingsOf({ timeline }: Problem, mixture: Mixture, payments: Payments, cap: number): Findings {
  const drifts = mixture.flatMap(({ centre }) => centre.map((x) => x / Math.sqrt(timeline.maturity)));
  const shares = mixture.map(({ share }) => share);
  return { ...payments, sampling: { drifts, shares, chance: payments.chance, likelihoodCap: cap } };
}

/** Beyond the limit, no drift would keep the payments within float32. */
function hasLongTail(problem: Problem): boolean {
  const { powers } = payoffScaleOf(problem);
  const deviation = powers ? tailOf(problem, powers, 2) : 0;
  return deviation > LONG_TAIL.deviation && deviation <= LIMITS.totalVolatility;
}

/** For a payoff that pays often, but most where prices have run far. */
function followTail(problem: Problem, scout: Scout, plain: Mixture, paths: number): Findings {
  const { rounds, plainShare } = LONG_TAIL;
  let [mixture, points]: [Mixture, Point[]] = [plain, []];
  for (let round = 0; round < rounds; round++) {
    points = payingPoints(scout.draw(mixture, paths));
    mixture = blend(fitMixture(points), plain, plainShare);
  }
  const { best, chance } = paymentsOf(points);
  return findingsOf(problem, mixture, { best, chance: Math.min(chance, 1) }, 1 / plainShare);
}

function search(problem: Problem, scout: Scout): Findings {
  const { model, contract, timeline, stepCost } = problem;
  const { common, worthwhile, plainShare } =
    RARITY[problem.spec.contract.type === 'term-sheet' ? 'ofSheet' : 'ofOption'];
  const plain = [{ centre: tabulate(model.assets, () => 0), share: 1 }];
  const without = (points: readonly Point[]): Findings => ({ sampling: NONE, ...paymentsOf(points) });
  const firstLook = payingPoints(scout.draw(plain, PATHS.firstLook));
  const paths = clamp(PATHS.work / (timeline.steps * stepCost), PATHS.fewest, PATHS.most);
  if (firstLook.length > common * PATHS.firstLook) {
    return hasLongTail(problem) ? followTail(problem, scout, plain, paths) : without(firstLook);
  }

  const withProbes = (mixture: Mixture): Mixture =>
    contract.hasOwnUnits ? blend(mixture, probesOf(problem), PROBES.share) : mixture;
  const first = payingPoints(scout.draw(withProbes(climb(scout, plain)), paths));
  if (first.length === 0) return without(first);
  // Fresh paths show whether the first fit has left a way to the money uncovered.
  const points = payingPoints(scout.draw(withProbes(fitMixture(first)), paths));
  const { best, chance } = paymentsOf(points);
  if (!(chance > LEAST_CHANCE)) return without(points);
  // Calls and puts have a proxy to steer their jumps by.
  const jumpFactor = contract.hasOwnUnits ? jumpFactorAlong(problem, points) : undefined;
  const withoutDrifts = { ...without(points), jumpFactor };
  if (effectiveCount(points) < model.assets + 1) return withoutDrifts;

  const fitted = fitMixture(points);
  const mixture = plainShare > 0 ? blend(fitted, plain, plainShare) : fitted;
  const [before, after] = [plain, mixture].map((measure) => secondMoment(measure, points) - square(best));
  if (!(after < worthwhile * before)) return withoutDrifts;
  return { ...findingsOf(problem, mixture, { best, chance }, likelihoodCap(mixture, points)), jumpFactor };
}

export const samplingShard = defineShard('regression', 'sampling', {
  run(stream, { problem }) {
    const scout = new Scout(problem, stream);
    if (!scout.canShift) return { ...NONE, guideFloor: 0, jumpFactor: 0 };
    const { sampling, jumpFactor = 0, ...payments } = search(problem, scout);
    return { ...sampling, jumpFactor, chance: payments.chance, guideFloor: guideFloorOf(problem, payments) };
  },
});
