import type { Race } from './ranks.js';
import type { Signals } from './signals.js';

/** Signals for the `rank`-th largest of a race's runners, somewhere in the middle of the field. */
export function describeOrderStatistic(signals: Signals, { assets, weights }: Race, rank: number): void {
  const { before, after, paths, problem } = signals;
  const pick = <T>(list: readonly T[]): T[] => assets.map((i) => list[i]);
  signals.bind({ w: weights, rank });
  after.bind({ e: pick(paths.moves), z: pick(paths.shocks) });
  before.bind({ prices: pick(paths.prices), volatilities: pick(paths.volatilities), yields: pick(signals.dividends) });
  before.define({
    values: 'w * prices * inverse',
    middle: 'largest(values, rank)',
    stride: `${problem.model.proportional ? 'values' : 'w * inverse'} * volatilities * sqrt(dt) + 1e-9`,
    // Each runner's distance from the middle, in standard deviations of one step.
    d: '(values - middle) / stride',
  });
  signals.carry({ close: 'exp(-0.5 * d^2)', near: 'exp(-0.1 * d^2)' });
  signals.carry({ perClose: '1 / sum(close)', perNear: '1 / sum(near)', tilt: 'near * d' });
  // What the middle runner gains in a step is about the pull of its neighbours, each by how close it is.
  before.define({ pull: 'd / (abs(d) + 0.02) * stride', wide: 'exp(-0.02 * d^2)' });
  signals.addFeatures('middle', 'sum(exp(-abs(d)) * pull)', 'sum(tilt * stride) * perNear', 'perClose', 'perNear');
  signals.addFeatures('sum(close * d * stride)', 'sum(wide * values) / sum(wide) - middle');
  if (signals.volatilitiesDiffer(assets)) signals.addFeatures('sum(near * volatilities) * perNear');
  if (signals.dividendsDiffer(assets)) signals.addFeatures('sum(near * yields) * perNear');
  after.define({ gains: 'w * e * inverse', bends: 'z^2 - 1' });
  signals.addHedges('sum(close * gains) * perClose', 'sum(near * gains) * perNear', 'sum(tilt * gains) * perNear');
  signals.addHedges('sum(tilt * bends) * perNear', 'sum(close * bends) * perClose');
}
