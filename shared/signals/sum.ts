import type { Row } from '../simulation/block.js';
import type { Signals } from './signals.js';

/**
 * Signals for a smooth function of the prices, such as a basket. `slopes` is a formula for the list of its derivatives
 * by each price, and `assets` are those that it depends on. The caller adds the function's own value as a feature.
 */
export function describeSum(signals: Signals, slopes: string, assets: readonly number[]): void {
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
    for (const asset of assets.slice(1))
      signals.addFeatures(`S[${asset + 1}] * inverse`).addHedges(`moves[${asset + 1}] * inverse`);
  }
  signals.addHedges('deviation * z * (z^2 - 3)');
}

/** Signals for Σ wᵢSᵢ, other than its own value. */
export function describeBasket(signals: Signals, weights: readonly number[]): void {
  const assets = weights.flatMap((weight, i) => (weight === 0 ? [] : [i]));
  describeSum(signals.bind({ weights }), 'weights', assets);
}

/** Signals for exp(Σ wᵢ ln Sᵢ), other than its own value. */
export function describeProduct(signals: Signals, value: Row, powers: readonly number[]): void {
  signals.before.bind({ product: value, powers });
  // With known volatilities the product is lognormal itself, so no single asset tells more.
  describeSum(signals, 'product * powers / S', []);
}

/** Scales by a basket that stays positive, and says whether it did. */
export function scaleByBasket(signals: Signals, basket: Row, weights: readonly number[]): boolean {
  const positive = signals.problem.model.proportional && weights.every((weight) => weight >= 0);
  signals.before.bind({ basket });
  if (positive) signals.scaleBy('max(basket, level * 1e-6)');
  return positive;
}
