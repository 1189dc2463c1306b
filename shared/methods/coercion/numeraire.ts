// The change of numeraire of Rogers (2016, section 3), for lognormal assets.
//
// The numeraire is a portfolio that keeps a constant share of its value in each asset, dividends reinvested: with one
// asset, that asset. It is a product of powers of the prices, so in its measure they stay lognormal, with other drifts.
import { forEachAsset } from '../../fields/fields.js';
import type { Market } from '../../market/market.js';
import type { Model } from '../../models/model.js';
import { Curve } from '../../numerics/curve.js';
import { exp, square, sum, tabulate } from '../../numerics/elementary.js';
import type { Timeline } from '../../paths/timeline.js';
import type { Problem } from '../../problem/problem.js';

/** Each asset's share of the numeraire: its share of the contract's basket today, or else an equal one. */
export function sharesOf({ model, contract }: Problem): number[] {
  const sizes = contract.weights?.map((weight, i) => Math.abs(weight) * model.market.spots[i]);
  const total = sizes ? sum(sizes) : model.assets;
  return forEachAsset(sizes ?? 1, model.assets).map((size) => size / total);
}

/** Each asset's annual covariance with the portfolio, given their volatilities. */
function covariances({ correlation }: Market, volatilities: readonly number[], shares: readonly number[]): number[] {
  const loadings = shares.map((share, i) => share * volatilities[i]);
  const { flat } = correlation;
  const total = sum(loadings);
  return volatilities.map((volatility, i) =>
    flat === undefined
      ? volatility * sum(loadings.map((loading, j) => loading * correlation.between(i, j)))
      : volatility * (flat * total + (1 - flat) * loadings[i]),
  );
}

/**
 * The dividends that give prices their drifts in the portfolio's measure (Girsanov), and the annual rate at which the
 * portfolio outgrows the product of powers of the prices: its dividends and its gain from rebalancing.
 */
function driftsOf(market: Market, { maturity }: Timeline, shares: readonly number[]): [Curve[], Curve] {
  const knots = [...new Set([...market.volatilities, ...market.dividends])].flatMap((curve) => curve.knots);
  const innerKnots = new Set(knots.filter((knot) => knot > 0 && knot < maturity));
  const ends = [...innerKnots, maturity].sort((a, b) => a - b);
  const pieces = [0, ...ends.slice(0, -1)].map((start) => {
    const volatilities = market.volatilities.map((curve) => curve.at(start));
    const shifts = covariances(market, volatilities, shares);
    const yields = market.dividends.map((curve) => curve.at(start));
    return {
      dividends: yields.map((dividend, i) => dividend - shifts[i]),
      excess: sum(shares.map((share, i) => share * (yields[i] + (square(volatilities[i]) - shifts[i]) / 2))),
    };
  });
  const curveOf = (value: (piece: (typeof pieces)[number]) => number): Curve => new Curve(ends, pieces.map(value));
  return [tabulate(shares.length, (i) => curveOf(({ dividends }) => dividends[i])), curveOf(({ excess }) => excess)];
}

/**
 * The same problem in a portfolio's measure, where the discount factor is 1 over the portfolio's growth.
 * Every stopping rule keeps its value. The result is for simulation only: its `spec` is still the original's.
 */
export function inPortfolioMeasure(problem: Problem, shares: readonly number[]): Problem {
  const { model, timeline } = problem;
  const { spots } = model.market;
  const [dividends, excess] = driftsOf(model.market, timeline, shares);
  const simulate: Model['simulate'] = (setup) => {
    const excessDiscount = (step: number): number => exp(-excess.integral(0, setup.timeline.times[step + 1]));
    const paths = model.simulate(setup);
    const discount = setup.block.state(1);
    paths.step
      .with({ S: paths.prices, spots, shares, excessDiscount })
      .set(
        discount,
        model.assets === 1 ? 'excessDiscount * spots / S' : 'excessDiscount * exp(sum(shares * log(spots / S)))',
      );
    return { ...paths, discount };
  };
  return { ...problem, model: { ...model, market: { ...model.market, dividends }, simulate } };
}
