// Steers paths by the proxy. Under drifts that are the slopes of the logarithm of an option's value, that value times
// the likelihood ratio stays constant (Doob's h-transform). The guide is the proxy's value plus a floor, which keeps
// paths coming from where the proxy sees nothing, and so keeps their likelihood ratios small.
import type { Row } from '../../../../formulas/block.js';
import type { Term } from '../../../../formulas/link.js';
import type { Scope } from '../../../../formulas/scope.js';
import type { Drifts } from '../../../../problem/steering.js';
import type { Basis } from '../basis.js';
import { steerJumps } from './jump-guide.js';

/** The share of the ideal drift that is taken: less where the proxy's tails are thinner than the model's. */
const STRENGTH = { lognormal: 0.9, otherwise: 0.8 };

/** A step shifts a path by at most this many standard deviations, and steering fades beyond this likelihood ratio. */
const LIMITS = { MOST_SHIFT: 1.5, HIGH_LIKELIHOOD: 100 };

/**
 * The unit in the money is about a typical payment, which is this many floors over the chance of one. The few paths
 * there early on share cells with the rest, and in a far smaller unit they would swamp the fit.
 */
const FLOORS_IN_THE_MONEY = 20;

/** Features are to move by less than 1, and the guide's logarithm moves by several. */
const PER_LOGARITHM = 0.1;

/**
 * Terms of `before`. Out of the money, values are measured in guides, as that times the likelihood ratio hardly moves.
 * In it the unit is a fixed share of the scale, as features are, so that a quadratic can follow the value.
 */
export interface Guide {
  readonly unitShare: Term;
  readonly feature: Term;
}

function steer({ before, paths, problem }: Basis, proxy: Scope, drifts: Drifts, likelihood: Row): void {
  const { market, varianceLaw, law } = problem.model;
  const slopes = proxy.with({ rho: varianceLaw?.correlation ?? 0, sigma: paths.volatilities }).define({
    perGuide: 'steers / (value + floor)',
    ofPrices: 'loadings * (delta * forward * perGuide * movingShare)',
    ofVariances: varianceLaw ? 'byVariances * sigma * perGuide' : '0',
  });
  // A variance's motion is `rho` times its asset's, and the rest its own.
  const ideal = market.correlation.onIndependent(before, slopes.list('ofPrices + rho * ofVariances'));
  const strength = law ? STRENGTH.lognormal : STRENGTH.otherwise;
  const now = slopes.with({ ...LIMITS, ideal, strength, likelihood, dt: problem.timeline.dt }).define({
    own: 'ofVariances * sqrt(1 - rho^2)',
    size: 'sqrt((sum(ideal^2) + sum(own^2)) * dt)',
    share: 'MOST_SHIFT / max(size, MOST_SHIFT / strength * (1 + likelihood / HIGH_LIKELIHOOD))',
  });
  now.setAll(drifts.ofPrices, 'ideal * share');
  now.setAll(drifts.ofVariances, 'own * share');
}

/**
 * Sets the simulation's drifts before each step, if it is steered. `proxy` is a scope of `before` that names the
 * stand-in's terms, `shares` and `curvatures`, the option's `sign`, the `level`, `toScale`, and the proxy's value and slopes.
 */
export function guideOf(basis: Basis, proxy: Scope): Guide | undefined {
  const { problem, paths, simulation } = basis;
  const { drifts, likelihood, option } = simulation;
  if (!problem.spec.steering || !drifts || !likelihood) return undefined;
  const { floor, chance } = problem.spec.steering;
  // An average is exercised when the prices turn against it, which is where steering would not go.
  const now = proxy
    .with({ floor, payment: (FLOORS_IN_THE_MONEY * floor) / chance, PER_LOGARITHM, moneyness: option.moneyness })
    .define({ steers: problem.contract.pathDependent ? 'moneyness <= 0' : '1' });
  steer(basis, now, drifts, likelihood);
  if (paths.jumps) steerJumps(basis, now, paths.jumps, drifts);
  return {
    unitShare: now.value('if(moneyness > 0, payment, (value + floor) * toScale)'),
    feature: now.keep('if(moneyness > 0, value * toScale, PER_LOGARITHM * log(1 + value / floor))'),
  };
}
