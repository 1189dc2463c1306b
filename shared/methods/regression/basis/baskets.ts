// The basis for a smooth function of the prices, such as a basket or a geometric mean.
import type { Row } from '../../../formulas/block.js';
import type { Term } from '../../../formulas/link.js';
import type { Scope } from '../../../formulas/scope.js';
import { jumpSizeOf } from '../../../problem/rare-jumps.js';
import type { Basis } from './basis.js';
import { basketStandIn, type Settled } from './proxy/basket.js';
import { addProxy } from './proxy/index.js';

/** Up to this many assets are features each, which makes the features the whole state. */
const TOLD_APART = 3;

/** A function whose annual deviation, relative to the scale, is under this is taken not to move. */
const LEAST_DEVIATION = 1e-6;
const LEAST_VARIANCE = 1e-12;

/** As a feature the volatility levels off at this. A random one has outliers, to which no slope should be carried. */
const HIGH_VOLATILITY = 0.5;

/** Where the basket is damped, so are they. A fit may set one against the other, and far out they would not cancel. */
function addEachAsset(basis: Basis, assets: readonly number[], damping: Term): void {
  const { paths, problem, perScale, farOut } = basis;
  const bounded = damping === 1 ? 'price * toLevel' : 'min(price * toLevel, farOut)';
  const damped = basis.before.with({ damping, perScale }).hold('damping * perScale');
  for (const asset of assets) {
    const units = { toLevel: problem.level / problem.priceLevels[asset], perScale };
    basis.addFeatures(basis.before.with({ ...units, farOut, price: paths.prices[asset] }), `${bounded} * perScale`);
    basis.addControlVariates(
      basis.after.with({ ...units, damped, move: paths.moves[asset] }),
      'move * toLevel * damped',
    );
  }
}

/**
 * Adds what tells how a function moves, but not its own value. `slopes` is a formula in `scope` for the list of its
 * derivatives by each price, and `assets` are those that it depends on. `damping` multiplies the control variates.
 * Returns a scope of `after` that names its annual `deviation`, and the standard normal `z` that drives it.
 */
function addMoves(basis: Basis, scope: Scope, slopes: string, assets: readonly number[], damping: Term): Scope {
  const { paths, problem, perScale } = basis;
  const { proportional, market } = problem.model;
  const exposures = scope.with({ damping, perScale }).holdAll(`${slopes} * (damping * perScale)`);
  const now = basis.before.with({ exposures, S: paths.prices, sigma: paths.volatilities, dividend: basis.dividends });
  const loadings = now.holdAll(proportional ? 'exposures * S * sigma' : 'exposures * sigma');
  const variance = market.correlation.varianceOf(basis.before, loadings);
  const deviation = now.with({ variance }).hold('sqrt(variance)');
  const isMoving = now.with({ variance, LEAST_VARIANCE }).hold('variance > LEAST_VARIANCE');
  const perDeviation = now
    .with({ isMoving, deviation, LEAST_DEVIATION })
    .hold('isMoving / max(deviation, LEAST_DEVIATION)');

  // `z` is the standard normal that drives the function over the step, or 0 if nothing does.
  const { moves, shocks, sideShocks } = paths;
  const step = basis.after
    .with({ exposures, loadings, deviation, isMoving, perDeviation, moves, shocks })
    .define({ z: 'sum(loadings * shocks) * perDeviation' });
  // The proxy's control variates do the work of the finer ones here.
  const isLean = basis.hasProxy;
  basis.addControlVariates(step, 'sum(exposures * moves)');
  if (!isLean) basis.addControlVariates(step, 'deviation * (z^2 - isMoving)');

  const areMany = assets.length > TOLD_APART;
  if (proportional && (basis.hasRandomVolatility || areMany)) {
    // Relative to the prices. The deviation itself would repeat their level, until a Greek moved the volatility.
    const relative = now
      .with({ deviation, LEAST_DEVIATION, HIGH_VOLATILITY })
      .define({ size: 'sum(abs(exposures) * S) + LEAST_DEVIATION' });
    basis.addFeatures(relative, 'deviation / (size + deviation / HIGH_VOLATILITY)');
  }
  if (sideShocks) basis.addControlVariates(step.with({ sideShocks }), 'sum(loadings * sideShocks)');
  if (sideShocks && basis.hasRandomVolatility && !isLean && market.spots.length > 1) {
    // A leg that is sold adds to the variance as one that is bought does, though its loading has the other sign.
    const covariances = market.correlation.covariancesWith(basis.before, loadings);
    const vegas = now.with({ loadings, covariances, perDeviation }).holdAll('loadings * covariances * perDeviation');
    basis.addControlVariates(step.with({ vegas, sideShocks }), 'sum(vegas * sideShocks)');
  }
  if (jumpSizeOf(problem) > 0 && !isLean) {
    // The jumps' own part of the main move, which a contract's value follows less closely than the diffusion's.
    const diffusive = market.volatilities.map((curve) => problem.timeline.during(curve));
    const diffusing = now
      .with({ diffusive, dt: problem.timeline.dt })
      .holdAll('exposures * S * (diffusive * sqrt(dt))');
    basis.addControlVariates(step.with({ diffusing }), 'sum(exposures * moves - diffusing * shocks)');
  }
  if (areMany) {
    if (basis.dividendsDiffer(assets)) {
      const yields = market.dividends.map((curve) => curve.at(0));
      basis.addFeatures(now, 'sum(exposures * S * dividend)');
      if (!isLean) basis.addControlVariates(step.with({ yields }), 'sum(exposures * yields * moves)');
    }
    if (proportional && !isLean) basis.addControlVariates(step, 'sum(exposures * loadings * moves) * perDeviation');
  } else if (proportional || basis.dividendsDiffer(assets)) {
    addEachAsset(basis, assets.slice(1), damping);
  }
  if (!isLean) basis.addControlVariates(step, 'deviation * z * (z^2 - 3)');
  return step;
}

/** Adds what tells how Σ wᵢSᵢ moves, but not its own value. */
export function addBasketMoves(basis: Basis, weights: readonly number[], damping: Term = 1): void {
  const assets = weights.flatMap((weight, i) => (weight === 0 ? [] : [i]));
  addMoves(basis, basis.before.with({ weights }), 'weights', assets, damping);
}

/** The same, with the proxy if there is one. Far from the money, where paths are steered, it is the more telling. */
export function addProxyAndMoves(basis: Basis, weights: readonly number[], settled: Settled, damping: Term = 1): void {
  if (!basis.hasProxy) return addBasketMoves(basis, weights, damping);
  const now = basis.before.with({ proxy: addProxy(basis, basketStandIn(basis, weights, settled)) });
  const isSteered = basis.simulation.drifts !== undefined;
  if (isSteered) basis.addFeatures(now, 'proxy');
  addBasketMoves(basis, weights, damping);
  if (!isSteered) basis.addFeatures(now, 'proxy');
}

/**
 * Adds `value` as a feature that stays bounded however high the prices go, and returns a factor that damps control
 * variates where the contract is worthless. `size` is a formula in `scope` for the prices that the value is made of.
 */
function addBounded(basis: Basis, scope: Scope, value: Row, size: string): Term {
  const { growth } = basis;
  const { level } = basis.problem;
  if (growth === 'linear') basis.scaleBy(scope.with({ level }), `level + ${size}`);
  const now = basis.before.with({ value, level, farOut: basis.farOut, perScale: basis.perScale });
  basis.addFeatures(now, growth === 'bounded' ? 'min(value, farOut) * perScale' : 'value * perScale');
  return growth === 'bounded' ? now.value('min(farOut / max(value, level), 1)^2') : 1;
}

/** For a basket, Σ wᵢSᵢ. */
export function addBasket(basis: Basis, value: Row, weights: readonly number[]): void {
  const { level } = basis.problem;
  const isSpread = weights.some((weight) => weight < 0);
  const now = basis.before.with({ value, weights, S: basis.paths.prices });
  const damping = addBounded(basis, now, value, isSpread ? 'sum(abs(weights) * S)' : 'value');
  if (isSpread && basis.scale !== level) {
    basis.addFeatures(basis.before.with({ level, perScale: basis.perScale }), 'level * perScale');
  }
  const { steps } = basis.problem.timeline;
  const settled = { share: (step: number) => Number(step === steps), mean: 0 };
  addProxyAndMoves(basis, weights, settled, damping);
}

/** For a product, exp(Σ wᵢ ln Sᵢ). It is lognormal itself where the assets are, so none of them tells more. */
export function addProduct(basis: Basis, value: Row, powers: readonly number[]): void {
  const now = basis.before.with({ value, powers, S: basis.paths.prices });
  const damping = addBounded(basis, now, value, 'value');
  // A dividend may leave a price at 0, where it stays.
  const step = addMoves(basis, now, 'value * powers / (S + (S == 0))', [], damping);
  // Each price's move holds the square of its own shock, which the product's does not.
  basis.addControlVariates(step.with({ dt: basis.problem.timeline.dt }), 'deviation * z * sqrt(dt)');
}
