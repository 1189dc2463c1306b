// The basis for contracts that remember a basket's past: averages and windows.
import type { AverageDependence, WindowDependence } from '../../../contracts/dependence.js';
import { slidingExtremes } from '../../../contracts/option/windows.js';
import type { Row } from '../../../formulas/block.js';
import type { Scope } from '../../../formulas/scope.js';
import { LEAST_SCALE, MOST_FEATURES, type Basis } from './basis.js';
import { addBasketMoves, addProxyAndMoves } from './baskets.js';

/** A window's extremes are followed once the oldest 1, 2, 3 and 4 dates drop out, or these shares of a long one. */
const DROPPED_SHARES = [0, 1 / 8, 1 / 4, 1 / 2];

/** Scales by a formula, if the basket stays positive. */
function scaleIfPositive(basis: Basis, weights: readonly number[], scope: Scope, formula: string): void {
  const { model, level } = basis.problem;
  if (!model.proportional || weights.some((weight) => weight < 0)) return;
  basis.scaleBy(scope.with({ least: level * LEAST_SCALE }), `${formula} + least`);
}

export function addAverage(
  basis: Basis,
  { weights, basket, average, settledShare }: AverageDependence,
  moneyness: Row,
): void {
  const { scaleFree, level } = basis.problem;
  const now = basis.before.with({ basket, average, moneyness, fixed: scaleFree ? 0 : level });
  scaleIfPositive(basis, weights, now, 'basket + abs(average) + fixed');
  const scaled = now.with({ perScale: basis.perScale });
  basis.addFeatures(scaled, 'moneyness * perScale');
  if (!scaleFree) {
    basis.addFeatures(scaled, '(basket - average) * perScale');
    // An average is exercised as the basket turns against it, so the value bends most in that.
    basis.splitFeatures = basis.simulation.drifts ? [1, 2, 0] : [1, 0, 2];
  }
  addProxyAndMoves(basis, weights, { share: settledShare, mean: average });
  if (!basis.problem.contract.averagesContinuously) return;
  // It stays, as 0, where there are no substeps, so that one policy serves with any number of them.
  const { bulges = weights.map(() => 0) } = basis.paths;
  basis.addControlVariates(
    basis.after.with({ weights, bulges, perScale: basis.perScale }),
    'sum(weights * bulges) * perScale',
  );
}

/** A window's value depends on when its extremes drop out, so the features are the extremes that outlast a few spans. */
export function addWindow(basis: Basis, { weights, basket, window, isRange }: WindowDependence): void {
  const { timeline, level, scaleFree } = basis.problem;
  scaleIfPositive(basis, weights, basis.before.with({ basket }), 'basket');
  const now = basis.before.with({ basket, level, perScale: basis.perScale });
  const dropped = DROPPED_SHARES.map((share, i) => Math.max(i + 1, Math.round(window * share)));
  const lengths = dropped.map((dates) => window - dates).filter((length) => length > 1);
  for (const length of lengths) {
    const { high, low } = slidingExtremes(basis.before, timeline, basket, length, isRange);
    if (low)
      basis.addFeatures(now.with({ high, low }), '(high - low) * perScale', '(high + low - 2 * basket) * perScale');
    else basis.addFeatures(now.with({ high }), '(high - basket) * perScale');
  }
  // The delta turns on how near the price is to each of them.
  basis.coefficientFeatures = MOST_FEATURES;
  if (lengths.length === 0 || !scaleFree) {
    // The value bends at a fixed strike, so cells split on the price too.
    if (basis.features.length > 1) basis.splitFeatures = [0, basis.features.length, 1];
    basis.addFeatures(now, basis.scale === level ? 'basket * perScale' : 'level * perScale');
  }
  addBasketMoves(basis, weights);
}
