import { kernels } from '../kernels/paths.js';
import { tabulate } from '../numerics/elementary.js';
import { tableOf } from '../simulation/block.js';
import type { Signals } from './signals.js';

/** A race between `weights[j] × S[assets[j]]`, won by the largest, or by the smallest where `sign` is −1. */
export interface Race {
  readonly assets: readonly number[];
  readonly weights: readonly number[];
  readonly sign: 1 | -1;
}

/** Signals for the winner of a race. */
export function describeRace(signals: Signals, { assets, weights, sign }: Race, mayScale: boolean): void {
  const { before, after, block, paths, problem } = signals;
  const { proportional, market } = problem.model;
  const size = assets.length;
  const of = <T>(list: readonly T[]): T[] => assets.map((i) => list[i]);
  signals.bind({ sign, w: weights });
  const values = assets.map((asset, j) => before.keep(`w[${j + 1}] * S[${asset + 1}]`));
  const ranked = block.scratches(4);
  const places = block.states(4);
  const [inputs, outputs] = [tableOf(values), tableOf([...ranked, ...places])];
  before.call(() => kernels.rankFour(inputs, size, sign, block.count, outputs));
  signals.bind({ x: ranked, place: places });
  after.bind({ e: of(paths.moves), z: of(paths.shocks) });
  if (mayScale && proportional && sign > 0) signals.scaleBy('max(x[1], level * 1e-6)').addFeatures('level * inverse');
  else signals.addFeatures('x[1]');
  signals.addFeatures(...tabulate(Math.min(size, 4) - 1, (k) => `x[${k + 2}] * inverse`));
  signals.addHedges(...tabulate(Math.min(size, 4), (k) => `e[place[${k + 1}]] * inverse`));
  after.define({ z1: 'z[place[1]]', z2: 'z[place[2]]' });
  signals.addHedges('z1^2 - 1');
  if (market.correlation.flat !== undefined && size > 1)
    signals.addHedges('z2^2 - 1', `z1 * z2 - ${market.correlation.flat}`);
}
