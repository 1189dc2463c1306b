import type { Ranking } from '../../../contracts/drivers.js';
import { ofAssets, type Basis } from './basis.js';

/**
 * Legs count by exp(−width × d²), where d is their distance from the middle in standard deviations of one step. The
 * widths see the legs that may take its place in this step, in the next few, and in the next few dozen.
 */
const WIDTHS = { CLOSE: 0.5, NEAR: 0.1, WIDE: 0.02 };

/** Rounds off a leg's pull where it passes the middle, in the same units. */
const SOFTENING = 0.02;

/** Keeps a distance finite where nothing moves. */
const LEAST_STRIDE = 1e-9;

/** For the `rank`-th largest of a ranking's legs, somewhere in the middle of them. */
export function addOrderStatistic(basis: Basis, { assets, weights }: Ranking, rank: number): void {
  const { paths, problem, perScale } = basis;
  const [prices, sigma, yields] = [paths.prices, paths.volatilities, basis.dividends].map((list) =>
    ofAssets(list, assets),
  );
  const distances = basis.before
    .with({
      ...WIDTHS,
      SOFTENING,
      LEAST_STRIDE,
      weights,
      rank,
      prices,
      sigma,
      yields,
      perScale,
      dt: problem.timeline.dt,
    })
    .define({
      values: 'weights * prices * perScale',
      middle: 'largest(values, rank)',
      stride: `${problem.model.proportional ? 'values' : 'weights * perScale'} * sigma * sqrt(dt) + LEAST_STRIDE`,
      d: '(values - middle) / stride',
    });
  const close = distances.holdAll('exp(-CLOSE * d^2)');
  const near = distances.holdAll('exp(-NEAR * d^2)');
  const weighed = distances.with({ close, near });
  const held = { close, near, perClose: weighed.hold('1 / sum(close)'), perNear: weighed.hold('1 / sum(near)') };
  const tilt = weighed.holdAll('near * d');

  // What the middle leg gains in a step is about the pull of its neighbours, each by how close it is.
  const now = weighed
    .with({ ...held, tilt })
    .define({ pull: 'd / (abs(d) + SOFTENING) * stride', wide: 'exp(-WIDE * d^2)' });
  basis.addFeatures(now, 'middle', 'sum(exp(-abs(d)) * pull)', 'sum(tilt * stride) * perNear', 'perClose', 'perNear');
  basis.addFeatures(now, 'sum(close * d * stride)', 'sum(wide * values) / sum(wide) - middle');
  if (basis.volatilitiesDiffer(assets)) basis.addFeatures(now, 'sum(near * sigma) * perNear');
  if (basis.dividendsDiffer(assets)) basis.addFeatures(now, 'sum(near * yields) * perNear');

  const step = basis.after
    .with({ ...held, tilt, weights, perScale, moves: ofAssets(paths.moves, assets), z: ofAssets(paths.shocks, assets) })
    .define({ gains: 'weights * moves * perScale', curvatures: 'z^2 - 1' });
  basis.addControlVariates(
    step,
    'sum(close * gains) * perClose',
    'sum(near * gains) * perNear',
    'sum(tilt * gains) * perNear',
  );
  basis.addControlVariates(step, 'sum(tilt * curvatures) * perNear', 'sum(close * curvatures) * perClose');
}
