import type { Row } from '../simulation/block.js';
import type { Signals } from './signals.js';

/**
 * Signals for a smooth function of the prices, such as a basket. `slopes` is a formula for the list of its derivatives
 * by each price, and `assets` are those that it depends on. The caller adds the function's own value as a feature.
 */
function describeSum(signals: Signals, slopes: string, assets: readonly number[]): void {
  const { before, paths, problem } = signals;
  const { proportional, market } = problem.model;
  const randomVolatility = typeof paths.volatilities[0] === 'object';

  signals.carry({ exposures: `${slopes} * inverse` });
  signals.carry({ loadings: proportional ? 'exposures * S * vol' : 'exposures * vol' });
  market.correlation.defineVariance(before, 'variance', 'loadings');
  // `z` is the standard normal that drives the function over the coming step, or 0 if nothing does.
  signals.carry({ deviation: 'sqrt(variance)', live: 'variance > 1e-12', perDeviation: 'live / max(deviation, 1e-6)' });
  signals.after.define({ z: 'sum(loadings * shocks) * perDeviation' });
  signals.addHedges('sum(exposures * moves)', 'deviation * (z^2 - live)');

  if (randomVolatility || (proportional && assets.length > 3)) signals.addFeatures('deviation');
  if (paths.sideShocks) signals.addHedges('sum(loadings * sideShocks)');
  if (assets.length > 3) {
    if (signals.dividendsDiffer(assets)) {
      signals.bind({ yields: market.dividends.map((curve) => curve.at(0)) });
      signals.addFeatures('sum(exposures * S * dividend)').addHedges('sum(exposures * yields * moves)');
    }
    if (proportional) signals.addHedges('sum(exposures * loadings * moves) * perDeviation');
  } else if (proportional || signals.dividendsDiffer(assets)) {
    // So few assets can be told apart, which makes the features the whole state.
    for (const asset of assets.slice(1)) {
      signals.bind({ toLevel: problem.level / problem.priceLevels[asset] });
      signals.addFeatures(`S[${asset + 1}] * toLevel * inverse`).addHedges(`moves[${asset + 1}] * toLevel * inverse`);
    }
  }
  signals.addHedges('deviation * z * (z^2 - 3)');
}

/** Signals for how Σ wᵢSᵢ moves, without its own value. */
export function describeBasketMoves(signals: Signals, weights: readonly number[], damping = '1'): void {
  const assets = weights.flatMap((weight, i) => (weight === 0 ? [] : [i]));
  describeSum(signals.bind({ weights }), `weights * (${damping})`, assets);
}

/**
 * Adds `value` as a feature that stays bounded however high the prices go, and returns a formula that damps hedges.
 * `size` is a formula for the prices that the value is made of.
 */
function addBounded(signals: Signals, size: string, alone: boolean): string {
  const growth = alone ? signals.growth : 'unknown';
  if (growth === 'linear') signals.scaleBy(`level + ${size}`);
  signals.addFeatures(growth === 'bounded' ? 'min(value, farOut) * inverse' : 'value * inverse');
  return growth === 'bounded' ? 'min(farOut / max(value, level), 1)^2' : '1';
}

/** Signals for a basket, Σ wᵢSᵢ. `alone` says that it is all that the contract depends on. */
export function describeBasket(signals: Signals, value: Row, weights: readonly number[], alone: boolean): void {
  const isSpread = weights.some((weight) => weight < 0);
  signals.before.bind({ value, weights });
  const damping = addBounded(signals, isSpread ? 'sum(abs(weights) * S)' : 'value', alone);
  if (isSpread && signals.scale !== signals.problem.level) signals.addFeatures('level * inverse');
  describeBasketMoves(signals, weights, damping);
}

/** Signals for a product, exp(Σ wᵢ ln Sᵢ). It is lognormal itself where the assets are, so none of them tells more. */
export function describeProduct(signals: Signals, value: Row, powers: readonly number[], alone: boolean): void {
  signals.before.bind({ value, powers });
  const damping = addBounded(signals, 'value', alone);
  describeSum(signals, `value * ${damping} * powers / S`, []);
}

/** Scales by a formula in `basket`, if the basket stays positive. */
export function scaleWithBasket(signals: Signals, basket: Row, weights: readonly number[], formula: string): void {
  signals.before.bind({ basket });
  if (signals.problem.model.proportional && weights.every((weight) => weight >= 0))
    signals.scaleBy(`${formula} + level * 1e-9`);
}
