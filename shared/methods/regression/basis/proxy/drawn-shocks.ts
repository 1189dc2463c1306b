// Control variates for steered paths. There an option's value times the likelihood ratio hardly moves, so what is left
// of it is nearly a polynomial in the normals as they were drawn, before their drifts. Unlike terms that carry the
// likelihood ratio, these have light tails.
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import type { Drifts } from '../../../../problem/steering.js';
import type { Basis } from '../basis.js';
import { LEAST } from './stand-in.js';

/** A second-order term is about this share of a first-order one, which is the size that the fit's penalty expects. */
const SECOND_ORDER = 0.3;

/**
 * Terms of `after` with mean zero, in the basis's unit. `now` is a scope of `before` and `step` one of `after`; both name
 * the stand-in's terms, the proxy's slopes before the step and `toUnit`, and `step` also names the stand-in's `shock`.
 */
export function drawnShocksOf({ before, paths, problem }: Basis, drifts: Drifts, now: Scope, step: Scope): Term[] {
  const { correlation } = problem.model.market;
  const onNormals = correlation.onIndependent(before, now.list('loadings'));
  const start = now.with({ onNormals, drifts: drifts.ofPrices, LEAST, dt: problem.timeline.dt });
  const held = {
    lift: start.hold('sum(onNormals * drifts) * (movingShare * dt)'),
    deviation: start.hold('sqrt(inStep + LEAST^2)'),
  };
  const drawn = step
    .with({ ...held, SECOND_ORDER })
    .define({ z: '(shock - lift) / deviation', size: 'toUnit * abs(delta) * forward * deviation' });
  const ofPrices = [drawn.value('size * z'), drawn.value('size * (z^2 - inStep / deviation^2) * SECOND_ORDER')];
  if (!paths.varianceNoise) return ofPrices;

  const byShocks = start.with({ sigma: paths.volatilities }).holdAll('byVariances * sigma');
  const both = drawn
    .with({ byShocks, own: paths.varianceNoise.shocks, drifts: drifts.ofVariances })
    .define({ ofVariances: 'toUnit * sum(byShocks * (own - drifts * sqrt(dt))) * sqrt(dt)' });
  return [...ofPrices, both.value('ofVariances'), both.value('ofVariances * z * SECOND_ORDER')];
}
