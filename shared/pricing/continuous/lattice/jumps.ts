// What a lattice needs of an asset's jumps: how far they reach, and a law on its nodes that stands for theirs.
import type { JumpLaw } from '../../../models/model.js';
import { exp, expm1, pow, square, sum, tabulate } from '../../../numerics/elementary.js';
import { lagrangeWeights } from '../../../numerics/vectors.js';

/** Chernoff's bound is tried at this many exponents, each this share of the last. */
const EXPONENTS = { count: 100, ratio: 0.9 };

/** The bound is generous, so jumps are followed for a `share` of the deviations that normal moves are, or the `least`. */
const DEVIATIONS = { share: 0.8, least: 3.2 };

/** Standard deviations of a jump that its sizes on the lattice span. */
const SIZES_SPAN = 4.5;

/** A normal density that is sampled at most this many standard deviations apart keeps its variance within 0.01%. */
const WIDEST_SAMPLING = 1.25;

/** The places at which a jump may end that the lattice's edge stops short of its least size. */
const MOST_STOPS = 16;

/** Gauss and Hermite's three points, which give a normal law's first five moments. */
const NORMAL_POINTS = [
  { at: -Math.sqrt(3), chance: 1 / 6 },
  { at: 0, chance: 2 / 3 },
  { at: Math.sqrt(3), chance: 1 / 6 },
];

/** A jump by a whole number of nodes. */
export type JumpSize = Readonly<Record<'nodes' | 'chance', number>>;

/** What a jump of one node in an asset's price does to the spreads. */
export function jumpOf(asset: number, spreads: number): number[] {
  return tabulate(spreads, (i) => (asset === spreads ? -1 : Number(i === asset)));
}

/** The logarithm of the mean of exp(`exponent` × one jump). */
export function cumulantOf({ mean, deviation }: JumpLaw, exponent: number): number {
  return exponent * mean + square(exponent * deviation) / 2;
}

/** What jumps add to the growth of the mean of exp(`exponent` × a price's logarithm), a year. */
export function growthFrom(law: JumpLaw, exponent: number): number {
  return law.intensity > 0 ? law.intensity * expm1(cumulantOf(law, exponent)) : 0;
}

/** The law once paths are weighted by exp(`pull` × the price's logarithm) (Esscher, 1932). */
export function pulled(law: JumpLaw, pull: number): JumpLaw {
  const { intensity, mean, deviation } = law;
  return { intensity: intensity + growthFrom(law, pull), mean: mean + pull * square(deviation), deviation };
}

/** A normal `variance`, plus the jumps that `years` bring to some assets, each times its weight. */
export interface JumpingSum {
  readonly variance: number;
  readonly laws: readonly JumpLaw[];
  readonly weights: readonly number[];
  readonly years: number;
}

/** How far a sum goes down and up: that many `deviations` of its normal part, or as far as jumps take it about as often. */
export function reachesOf({ variance, laws, weights, years }: JumpingSum, deviations: number): number[] {
  const ofBound = Math.max(DEVIATIONS.share * deviations, DEVIATIONS.least);
  const boundAt = (exponent: number): number => {
    const ofJumps = years * sum(laws.map((law, i) => growthFrom(law, exponent * weights[i])));
    return ((square(exponent) * variance + square(ofBound)) / 2 + ofJumps) / Math.abs(exponent);
  };
  const withoutJumps = deviations * Math.sqrt(variance);
  const exponents = tabulate(EXPONENTS.count, (k) => (ofBound / Math.sqrt(variance)) * pow(EXPONENTS.ratio, k));
  return [-1, 1].map((side) => Math.max(Math.min(...exponents.map((own) => boundAt(side * own))), withoutJumps));
}

/** For a law in nodes that is narrower than one: five sizes with its first four moments. Some chances may be negative. */
function matchedSizes(mean: number, deviation: number): JumpSize[] {
  const all = tabulate(5, (k) => Math.round(mean) + k - 2);
  const ofPoints = NORMAL_POINTS.map(({ at, chance }) =>
    lagrangeWeights(all, mean + deviation * at).map((weight) => chance * weight),
  );
  return all.map((nodes, k) => ({ nodes, chance: sum(ofPoints.map((chances) => chances[k])) }));
}

/** Ascending, on nodes that are `spacing` apart. A wide law skips nodes, as far as values that bend on that `scale` allow. */
export function sizesOf(law: JumpLaw, spacing: number, scale: number): JumpSize[] {
  if (law.intensity === 0) return [];
  const [mean, deviation] = [law.mean / spacing, law.deviation / spacing];
  if (WIDEST_SAMPLING * deviation < 1) return matchedSizes(mean, deviation);
  const ofProduct = 1 / Math.sqrt(1 / square(deviation) + square(spacing / scale));
  const stride = Math.max(Math.floor(WIDEST_SAMPLING * ofProduct), 1);
  const [first, last] = [-1, 1].map((side) => Math.round((mean + side * SIZES_SPAN * deviation) / stride));
  const all = tabulate(last - first + 1, (k) => (first + k) * stride);
  const densities = all.map((nodes) => exp(-square((nodes - mean) / deviation) / 2));
  const total = sum(densities);
  return all.map((nodes, k) => ({ nodes, chance: densities[k] / total }));
}

/** Those of some `sizes` that go to one `side`, by their lengths. Sizes of no chance lead up to them from none at all. */
export function outwards(sizes: readonly JumpSize[], side: number): JumpSize[] {
  const own = sizes.filter(({ nodes }) => (nodes < 0 ? -1 : 1) === side);
  if (own.length === 0) return [];
  const ascending = own.map(({ nodes, chance }) => ({ nodes: side * nodes, chance })).sort((a, b) => a.nodes - b.nodes);
  const stops = Math.min(ascending[0].nodes, MOST_STOPS);
  return [
    ...tabulate(stops, (k) => ({ nodes: Math.floor((k * ascending[0].nodes) / stops), chance: 0 })),
    ...ascending,
  ];
}
