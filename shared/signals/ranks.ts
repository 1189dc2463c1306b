// Signals for the largest or smallest of several prices: the leader, its nearest challengers, and the crowd behind.
import { kernels } from '../kernels/paths.js';
import { tabulate } from '../numerics/elementary.js';
import { tableOf, type Row } from '../simulation/block.js';
import type { Signals } from './signals.js';

/** A race between `weights[j] × S[assets[j]]`, won by the largest, or by the smallest where `sign` is −1. */
export interface Race {
  readonly assets: readonly number[];
  readonly weights: readonly number[];
  readonly sign: 1 | -1;
}

/** Names the four best of a list formula's values, and their positions in it from 0. */
function rank(signals: Signals, list: string, size: number, sign: number): { values: Row[]; positions: Row[] } {
  const { before, block } = signals;
  const rows = tabulate(size, (j) => before.keep(`${list}[${j + 1}]`));
  const [values, positions] = [block.scratches(4), block.states(4)];
  const [inputs, outputs] = [tableOf(rows), tableOf([...values, ...positions])];
  before.call(() => kernels.rankFour(inputs, size, sign, block.count, outputs));
  return { values, positions };
}

/** Hedges the curvature in the leader's and the first challenger's shocks; `weight` says how much the challenger counts. */
function hedgeCurvature(signals: Signals, assets: readonly number[], weight: string): void {
  const { correlation } = signals.problem.model.market;
  const table =
    correlation.flat === undefined
      ? assets.flatMap((i) => assets.map((j) => correlation.between(i, j)))
      : [correlation.flat];
  signals.bind({ table, size: assets.length }).carry({ rho: 'table[leader * size + challenger]' });
  signals.after.define({ z1: 'z[leader]', z2: 'z[challenger]' });
  signals.addHedges('z1^2 - 1', `${weight} * (z2^2 - 1)`, `${weight} * (z1 * z2 - rho)`);
  if (correlation.flat === undefined) signals.addFeatures('rho');
}

/** Where the runners move alike, their ranked values are the whole state. */
function describeEqualRace(signals: Signals, { assets }: Race): void {
  const size = assets.length;
  const hasCrowd = size > 3;
  signals.addFeatures(...['ranked[2] * inverse', 'ranked[3] * inverse'].slice(0, size - 1));
  signals.addHedges(
    ...[1, 2, 3].slice(0, hasCrowd ? 2 : size).map((k) => `w[places[${k}]] * e[places[${k}]] * inverse`),
  );
  if (hasCrowd) {
    // A runner's weight falls from 1 at the lead to 0 at a distance that it is unlikely to make up.
    signals.before.define({ slope: 'sign / (4 * sigma[1] * sqrt(dt + 0.3 * life) + 1e-4) / reach' });
    signals.carry({ near: 'max(slope * values + (1 - slope * ranked[1]), 0)^4' }).carry({ crowd: 'sum(near)' });
    signals.carry({ perRunner: '1 / max(crowd, 0.1)' }).addFeatures('sqrt(perRunner)');
    signals.addHedges('sum(near * (w * e)) * inverse * perRunner', '(sum(near * z^2) - crowd) * perRunner');
  }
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
    behind: proportional ? 'sign * log(max(values / lead, 1e-9))' : 'sign * (values - lead) / level',
    horizon: '(dt + life) / 2',
    apart: 'sqrt(max(sigma^2 + leadSigma^2 - 2 * flat * sigma * leadSigma, 1e-8) * horizon)',
    drift: proportional ? '(leadYield - yields) * horizon + 0.3 * apart^2' : '(leadYield - yields) * horizon',
    // Standard deviations ahead of the leader at the horizon; the chance of winning is about ½ exp(1.1 d − 0.3 d²).
    d: 'min((behind + sign * drift) / apart, 1)',
  });
  signals.carry({ chance: 'exp(d * (1.1 - 0.3 * d)) * (position != leader)' });
  before.define({ worth: 'chance * apart' });
  const { values, positions } = rank(signals, 'worth', size, 1);
  signals.bind({ best: values, challenger: positions[0] });
  signals.carry({ crowd: 'sum(chance)', first: 'chance[challenger]' });
  before.define({ total: 'sum(worth)' });

  signals.addFeatures(size > 2 ? 'total / (1 + total)' : 'total');
  if (signals.volatilitiesDiffer(race.assets)) signals.addFeatures('leadSigma');
  if (signals.dividendsDiffer(race.assets)) signals.addFeatures('leadYield');
  signals.addFeatures('ranked[2] * inverse');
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

/** `mayScale` says that the race is all that the contract depends on. */
export function describeRace(signals: Signals, race: Race, mayScale: boolean): void {
  const { assets, weights, sign } = race;
  const { before, after, paths, problem } = signals;
  const { proportional } = problem.model;
  const pick = <T>(list: readonly T[]): T[] => assets.map((i) => list[i]);
  signals.bind({ sign, w: weights });
  after.bind({ e: pick(paths.moves), z: pick(paths.shocks), side: pick(paths.sideShocks ?? paths.shocks) });
  before.bind({ prices: pick(paths.prices), volatilities: pick(paths.volatilities), yields: pick(signals.dividends) });
  before.define({ values: 'w * prices', sigma: proportional ? 'volatilities' : 'w * volatilities / level' });
  const { values: ranked, positions: places } = rank(signals, 'values', assets.length, sign);
  signals.bind({ ranked, places, leader: places[0], challenger: places[1] });
  before.define({
    lead: proportional ? 'max(ranked[1], level * 1e-6)' : 'ranked[1]',
    reach: proportional ? 'lead' : 'level',
  });
  if (mayScale && proportional && sign > 0) signals.scaleBy('lead').addFeatures('level * inverse');
  else signals.addFeatures('lead * inverse');

  const weightsMatter = !proportional && weights.some((weight) => weight !== weights[0]);
  const differ =
    signals.volatilitiesDiffer(assets) || signals.dividendsDiffer(assets) || weightsMatter || paths.sideShocks;
  if (differ) describeUnequalRace(signals, race);
  else describeEqualRace(signals, race);
}
