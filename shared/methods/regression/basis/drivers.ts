// The basis for the sums, products and rankings that were found in a formula.
import type { Driver } from '../../../contracts/drivers.js';
import { sum, tabulate } from '../../../numerics/elementary.js';
import type { Basis } from './basis.js';
import { addBasket, addProduct } from './baskets.js';
import { addOrderStatistic } from './order-statistic.js';
import { addRanking } from './rankings.js';

/** Only a driver's direction matters, so its weights are scaled to make it as large as the problem's `level`. */
function addDriver(basis: Basis, driver: Driver, isAlone: boolean): void {
  const { model, level, priceLevels } = basis.problem;
  if (driver.kind === 'ranking') {
    const largest = Math.max(...driver.assets.map((asset, leg) => driver.weights[leg] * priceLevels[asset]));
    const ranking = { ...driver, weights: driver.weights.map((weight) => (weight * level) / largest) };
    return ranking.middleRank
      ? addOrderStatistic(basis, ranking, ranking.middleRank)
      : addRanking(basis, ranking, isAlone);
  }
  const sizeOf = (asset: number): number => (driver.kind === 'sum' ? priceLevels[asset] / level : 1);
  const size = sum([...driver.weights].map(([asset, weight]) => Math.abs(weight) * sizeOf(asset)));
  const weights = tabulate(model.assets, (i) => (driver.weights.get(i) ?? 0) / size || 0);
  const now = basis.before.with({ weights, level, S: basis.paths.prices, spots: model.market.spots });
  if (driver.kind === 'sum') addBasket(basis, now.keep('sum(weights * S)'), weights);
  else addProduct(basis, now.keep('level * exp(sum(weights * log(S / spots)))'), weights);
}

/** Stands in for drivers that are too many to tell apart: the mean, and who is highest and lowest. */
function generalDrivers(assets: number): Driver[] {
  const all = { kind: 'ranking', assets: tabulate(assets, (i) => i), weights: tabulate(assets, () => 1) } as const;
  const mean: Driver = { kind: 'sum', weights: new Map(all.assets.map((i) => [i, 1])) };
  return assets > 1 ? [mean, { ...all, sign: 1 }, { ...all, sign: -1 }] : [mean];
}

/** Shares the room that is left among some drivers, or among general ones if there are none. */
export function addDrivers(basis: Basis, found: readonly Driver[], isAlone: boolean): void {
  const drivers = found.length > 0 ? found : generalDrivers(basis.problem.model.assets);
  basis.inTurns(drivers.map((driver) => () => addDriver(basis, driver, isAlone)));
}
