// A ranking's legs in order: the leader, its nearest challenger, and the rivals behind.
import type { Ranking } from '../../../contracts/drivers.js';
import type { Row } from '../../../formulas/block.js';
import type { Term } from '../../../formulas/link.js';
import { kernels } from '../../../kernels/paths.js';
import { typicalCorrelation } from '../../../market/correlation.js';
import { LEAST_SCALE, ofAssets, type Basis } from './basis.js';

/** Nearness halves at `DEVIATIONS` of a step, from a `SIZE` that is about that by which other features move. */
const NEARNESS = { DEVIATIONS: 2.5, SIZE: 0.1, LEAST_VARIANCE: 1e-10 };

/** A ranking on a block's paths, before a step. Legs count from 0. */
export interface RankedLegs extends Ranking {
  readonly values: readonly Row[];
  /** The three best values. */
  readonly best: readonly Row[];
  /** The best leg and the second best, in state rows. */
  readonly leader: Row;
  readonly challenger: Row;
  /** The best value, kept above 0 where prices are proportional. */
  readonly lead: Term;
  /** Each leg's annual volatility: relative to its value, or to the problem's level where prices are not proportional. */
  readonly sigma: readonly Term[];
  /** 1 over what `sigma` is relative to, for the leader. */
  readonly perPrice: Term;
  /** What control variates multiply the legs' moves by; it outlasts the step. */
  readonly perMove: Term;
}

/** The three best of adjacent rows, and the two best's positions in state rows. */
export function rank({ before, block }: Basis, rows: readonly Row[], sign: number): { best: Row[]; places: Row[] } {
  const [best, places] = [block.scratches(3), block.states(2)];
  before.call(() =>
    kernels.rank(rows[0].address, block.stride, rows.length, sign, block.count, best[0].address, places[0].address),
  );
  return { best, places };
}

/** Ranks the legs, and adds the lead as a feature that stays bounded. */
export function addLead(basis: Basis, ranking: Ranking): RankedLegs {
  const { assets, weights, sign } = ranking;
  const { paths, problem, farOut, growth } = basis;
  const { level, model } = problem;
  const [prices, volatilities] = [ofAssets(paths.prices, assets), ofAssets(paths.volatilities, assets)];
  const legs = basis.before.with({ weights, prices, volatilities, level, farOut });
  const values = legs.keepAll('weights * prices');
  const sigma = legs.list(model.proportional ? 'volatilities' : 'weights * volatilities / level');
  const { best, places } = rank(basis, values, sign);
  const lead = legs.with({ best, least: model.proportional ? level * LEAST_SCALE : 0 }).value('best[1] + least');
  const perPrice = model.proportional ? legs.with({ lead }).value('1 / lead') : 1 / level;
  const ranked = { ...ranking, values, best, leader: places[0], challenger: places[1], lead, sigma, perPrice };

  const now = legs.with({ lead, perPrice });
  // The smallest price may near 0, which no scale may. Nor does a term sheet's value fall with the largest.
  const isLeadScale = growth === 'linear' && sign > 0 && basis.simulation.contract.option !== undefined;
  if (growth === 'linear') basis.scaleBy(now, isLeadScale ? 'lead' : 'level + lead');
  const { perScale } = basis;
  const feature = { linear: 'level', bounded: 'min(lead, farOut)', unknown: 'lead' }[growth];
  basis.addFeatures(now.with({ perScale }), `${feature} * perScale`);
  if (growth === 'bounded') return { ...ranked, perMove: now.hold('min(farOut * perPrice, 1)^2 / level') };
  return { ...ranked, perMove: perScale, perPrice: isLeadScale ? perScale : perPrice };
}

/** Adds how near the second or third leg is to the lead, which stays bounded where prices are positive. */
export function addStanding(basis: Basis, { best, lead, perPrice, sign }: RankedLegs, place: 2 | 3): void {
  const { model, level } = basis.problem;
  const relative = sign > 0 ? 'other * perPrice' : 'lead / other';
  const now = basis.before.with({ other: best[place - 1], lead, perPrice, level });
  basis.addFeatures(now, model.proportional ? relative : '(other - lead) / level');
}

/**
 * Where every leg must pass the strike, exercise pays best as the challenger meets the leader, and the value bends
 * within a step's reach of that. So this feature takes the place of the challenger's standing, and cells split on it first.
 */
export function addNearness(basis: Basis, { best, perPrice, leader, challenger }: RankedLegs): void {
  const { before, paths, problem } = basis;
  const { market, assets } = problem.model;
  const rho = typicalCorrelation(market.correlation, assets);
  const now = before
    .with({ ...NEARNESS, best, perPrice, leader, challenger, rho, dt: problem.timeline.dt })
    .with({ sigma: paths.jumps?.diffusive ?? paths.volatilities })
    .define({
      first: 'sigma[leader]',
      second: 'sigma[challenger]',
      reach: 'DEVIATIONS * sqrt(max((first^2 + second^2 - 2 * rho * first * second) * dt, LEAST_VARIANCE))',
    });
  basis.splitFeatures = [basis.features.length, 0, 1];
  basis.addFeatures(now, 'SIZE * reach / (reach + abs(best[1] - best[2]) * perPrice)');
}

/** Adds control variates for the moves of the leader and a challenger, which counts by `weight`. */
export function addLeadingMoves(basis: Basis, legs: RankedLegs, challenger: Row, weight: Term): void {
  const { assets, weights, leader, perMove } = legs;
  const step = basis.after.with({
    weights,
    moves: ofAssets(basis.paths.moves, assets),
    leader,
    challenger,
    weight,
    perMove,
  });
  basis.addControlVariates(step, 'weights[leader] * moves[leader] * perMove');
  basis.addControlVariates(step, 'weight * weights[challenger] * moves[challenger] * perMove');
}

/** That of all pairs of legs, if they share one. An asset that stands twice has a correlation of 1 with itself. */
export function sharedCorrelation({ problem }: Basis, assets: readonly number[]): number | undefined {
  return new Set(assets).size === assets.length ? problem.model.market.correlation.flat : undefined;
}

/** Adds control variates for the value's curvature in the shocks of the leader and a challenger. */
export function addLeadingCurvature(basis: Basis, { assets, leader }: RankedLegs, challenger: Row, weight: Term): void {
  const { correlation } = basis.problem.model.market;
  const sharedByAllPairs = sharedCorrelation(basis, assets);
  const table =
    sharedByAllPairs === undefined
      ? assets.flatMap((i) => assets.map((j) => correlation.between(i, j)))
      : [sharedByAllPairs];
  const rho = basis.before
    .with({ table, size: assets.length, leader, challenger })
    .hold('table[leader * size + challenger]');
  const step = basis.after
    .with({ z: ofAssets(basis.paths.shocks, assets), leader, challenger, weight, rho })
    .define({ z1: 'z[leader]', z2: 'z[challenger]' });
  basis.addControlVariates(step, 'z1^2 - 1', 'weight * (z2^2 - 1)', 'weight * (z1 * z2 - rho)');
  if (sharedByAllPairs === undefined) basis.addFeatures(basis.before.with({ rho }), 'rho');
}
