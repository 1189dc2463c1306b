// What random variances add to the proxy's gain over a step.
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import type { VarianceLaw } from '../../../../models/model.js';
import type { Basis } from '../basis.js';
import { LEAST } from './stand-in.js';

/** A volatility moves by ξ / 2 times its Brownian motion, unless its square is within about this share of ξ² dt of zero. */
const NEAR_ZERO = 0.1;

/** An extreme's slopes by the variances outlast its vega in the money, so that counts as at least a share of its slope. */
const LEAST_VEGA = { OF_SLOPE: 0.1, EVER: 1e-30 };

/**
 * Two terms with mean zero: the variances' moves at the slopes before the step, and what the step's own change of those
 * slopes adds. Far out of the money a step changes them by half or more. `now` is a scope of `before` and `moved` is
 * from `withReached`; both name the stand-in's terms and the proxy's slopes before the step.
 */
export function varianceGainsOf({ paths, problem }: Basis, law: VarianceLaw, now: Scope, moved: Scope): Term[] {
  const known = { xi: law.volOfVariance, rho: law.correlation, dt: problem.timeline.dt, NEAR_ZERO, ...LEAST_VEGA };
  const start = now.with({ ...known, LEAST, sigma: paths.volatilities });
  const byShocks = start.holdAll('byVariances * sigma');
  const byAreas = start.holdAll('loadings / sqrt(sigma^2 + (NEAR_ZERO * xi^2 * dt + LEAST))');
  const { shocks = 0, areas = 0 } = paths.varianceNoise ?? {};
  const step = moved.with({ ...known, byShocks, byAreas, ownShocks: shocks, areas }).define({
    slope: 'delta * forward',
    ofShocks: '(nextVega - vega) / (vega + OF_SLOPE * abs(slope) + EVER) * sum(byShocks * ownShocks) * sqrt(dt)',
    ofAreas: '(nextSlope - slope) * sum(byAreas * areas) * (movingShare * xi / 4 * dt)',
  });
  return [step.value('sum(byVariances * sideShocks) * sqrt(dt)'), step.value('(ofShocks + ofAreas) * sqrt(1 - rho^2)')];
}
