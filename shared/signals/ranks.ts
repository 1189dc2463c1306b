// Signals for the largest or smallest of several prices: the leader, its nearest challengers, and the crowd behind.
import { kernels } from '../kernels/paths.js';
import { tabulate } from '../numerics/elementary.js';
import type { Row } from '../simulation/block.js';
import type { Signals } from './signals.js';

/** A race between `weights[j] × S[assets[j]]`, won by the largest, or by the smallest where `sign` is −1. */
export interface Race {
  readonly assets: readonly number[];
  readonly weights: readonly number[];
  readonly sign: 1 | -1;
}

/** The three best of a list's values, and the two best's positions in it, from 0, in state rows. */
function rank({ before, block }: Signals, rows: readonly Row[], sign: number): { best: Row[]; places: Row[] } {
  const [best, places] = [block.scratches(3), block.states(2)];
  before.call(() =>
    kernels.rank(rows[0].address, block.stride, rows.length, sign, block.count, best[0].address, places[0].address),
  );
  return { best, places };
}

/** Hedges the curvature in the leader's and the first challenger's shocks; `weight` says how much the challenger counts. */
function hedgeCurvature(signals: Signals, assets: readonly number[], weight: string): void {
  const { correlation } = signals.problem.model.market;
  // An asset that stands twice has a correlation of 1 with itself, whatever that of the others.
  const sharedByAllPairs = new Set(assets).size === assets.length ? correlation.flat : undefined;
  const table =
    sharedByAllPairs === undefined
      ? assets.flatMap((i) => assets.map((j) => correlation.between(i, j)))
      : [sharedByAllPairs];
  signals.bind({ table, size: assets.length }).carry({ rho: 'table[leader * size + challenger]' });
  signals.after.define({ z1: 'z[leader]', z2: 'z[challenger]' });
  signals.addHedges('z1^2 - 1', `${weight} * (z2^2 - 1)`, `${weight} * (z1 * z2 - rho)`);
  if (sharedByAllPairs === undefined) signals.addFeatures('rho');
}

/** A formula for how near a place is to the lead, which stays bounded where prices are positive. */
function standing({ problem }: Signals, { sign }: Race, place: number): string {
  if (!problem.model.proportional) return `(ranked[${place}] - lead) / level`;
  return sign > 0 ? `ranked[${place}] * perPrice` : `lead / ranked[${place}]`;
}

/** A runner's weight in the crowd falls from 1 at the lead to 0 at a distance that it is unlikely to make up. */
function describeCrowd(signals: Signals, runners: readonly Row[]): void {
  const { before, after, block } = signals;
  const { stride } = block;
  const size = runners.length;
  const leads = before.keep('ranked[1]');
  const slopes = before.keep('sign / (4 * sigma[1] * sqrt(dt + 0.3 * life) + 1e-4) * perPrice');
  const [weights, ...rest] = block.states(size + 1);
  before.call(() =>
    kernels.weighCrowd(runners[0].address, stride, size, leads.address, slopes.address, block.count, weights.address),
  );
  signals.bind({ crowd: rest[size - 1] }).carry({ perRunner: '1 / (crowd + 1e-6)' });
  if (size > 3) signals.addFeatures('sqrt(perRunner)');

  const [[moves], [shocks], sums] = [after.keepAll('w * e'), after.keepAll('z'), block.scratches(2)];
  after.call(() =>
    kernels.crowdSums(weights.address, moves.address, shocks.address, stride, size, block.count, sums[0].address),
  );
  signals.bind({ sums }).addHedges('sums[1] * inverse * perRunner', '(sums[2] - crowd) * perRunner');
}

/** Where the runners move alike, their ranked values are the whole state. */
function describeEqualRace(signals: Signals, race: Race, runners: readonly Row[]): void {
  const { assets } = race;
  signals.addFeatures(...[2, 3].slice(0, assets.length - 1).map((place) => standing(signals, race, place)));
  signals.addHedges('w[leader] * e[leader] * inverse', 'w[challenger] * e[challenger] * inverse');
  if (assets.length > 2) describeCrowd(signals, runners);
  hedgeCurvature(signals, assets, '1');
}

/**
 * Otherwise a runner counts by the rough value of an option to swap the leader for it (after Margrabe, 1978), and the
 * leader's own volatility and dividend are features.
 */
function describeUnequalRace(signals: Signals, race: Race): void {
  const { before, problem } = signals;
  const { proportional, market } = problem.model;
  const size = race.assets.length;
  before.bind({ position: tabulate(size, (j) => j), flat: market.correlation.flat ?? 0 });
  before.define({
    leadSigma: 'sigma[leader]',
    leadYield: 'yields[leader]',
    behind: proportional ? 'sign * log(max(values * perPrice, 1e-9))' : 'sign * (values - lead) / level',
    horizon: '(dt + life) / 2',
    apart: 'sqrt(max(sigma^2 + leadSigma^2 - 2 * flat * sigma * leadSigma, 1e-8) * horizon)',
    drift: proportional ? '(leadYield - yields) * horizon + 0.3 * apart^2' : '(leadYield - yields) * horizon',
    // Standard deviations ahead of the leader at the horizon; the chance of winning is about ½ exp(1.1 d − 0.3 d²).
    d: 'min((behind + sign * drift) / apart, 1)',
  });
  signals.carry({ chance: 'exp(d * (1.1 - 0.3 * d)) * (position != leader)' });
  before.define({ worth: 'chance * apart' });
  const { best, places } = rank(signals, before.keepAll('worth'), 1);
  signals.bind({ best, challenger: places[0] });
  signals.carry({ crowd: 'sum(chance)', first: 'chance[challenger]' });
  before.define({ total: 'sum(worth)' });

  signals.addFeatures(size > 2 ? 'total / (1 + total)' : 'total');
  if (signals.volatilitiesDiffer(race.assets)) signals.addFeatures('leadSigma');
  if (signals.dividendsDiffer(race.assets)) signals.addFeatures('leadYield');
  signals.addFeatures(standing(signals, race, 2));
  if (size > 2) signals.addFeatures('best[1]', 'sigma[challenger]');
  if (size > 3) signals.addFeatures('best[2]');
  signals.steering = 4;

  signals.addHedges('w[leader] * e[leader] * inverse', 'first * w[challenger] * e[challenger] * inverse');
  hedgeCurvature(signals, race.assets, 'first');
  if (size > 2) {
    signals.carry({ bend: 'chance * sigma^2 / apart' }).carry({ bends: 'sum(bend)' });
    signals.addHedges('sum(chance * w * e) * inverse / (1 + crowd)', '(sum(bend * z^2) - bends) / (1 + crowd)');
  }
  if (signals.paths.sideShocks) signals.addHedges('side[leader]', 'sum(chance * side) / (1 + crowd)');
}

/** `alone` says that the race is all that the contract depends on. */
export function describeRace(signals: Signals, race: Race, alone: boolean): void {
  const { assets, weights, sign } = race;
  const { before, after, paths, problem } = signals;
  const { proportional } = problem.model;
  const pick = <T>(list: readonly T[]): T[] => assets.map((i) => list[i]);
  signals.bind({ sign, w: weights });
  after.bind({ e: pick(paths.moves), z: pick(paths.shocks), side: pick(paths.sideShocks ?? paths.shocks) });
  before.bind({ prices: pick(paths.prices), volatilities: pick(paths.volatilities), yields: pick(signals.dividends) });
  before.define({ values: 'w * prices', sigma: proportional ? 'volatilities' : 'w * volatilities / level' });
  const runners = before.keepAll('values');
  const { best: ranked, places } = rank(signals, runners, sign);
  signals.bind({ ranked, leader: places[0], challenger: places[1] });
  before.define({ lead: proportional ? 'ranked[1] + level * 1e-9' : 'ranked[1]' });
  before.define({ perPrice: proportional ? '1 / lead' : '1 / level' });
  if (alone && signals.growth === 'linear') {
    // The smallest price may near 0, which no scale may.
    signals.scaleBy(sign > 0 ? 'lead' : 'level + lead').addFeatures('level * inverse');
    if (sign > 0) before.define({ perPrice: 'inverse' });
  } else if (alone && signals.growth === 'bounded') {
    signals.addFeatures('min(lead, farOut) * inverse').carry({ inverse: 'min(farOut * perPrice, 1)^2 / level' });
  } else {
    signals.addFeatures('lead * inverse');
  }

  const weightsMatter = !proportional && weights.some((weight) => weight !== weights[0]);
  const differ =
    signals.volatilitiesDiffer(assets) || signals.dividendsDiffer(assets) || weightsMatter || paths.sideShocks;
  if (differ) describeUnequalRace(signals, race);
  else describeEqualRace(signals, race, runners);
}
