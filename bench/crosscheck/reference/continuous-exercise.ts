// Chooses the method for an American contract.
import { JUMPING_PAIR_TREE, TRIPLE_TREE } from './american-cells.js';
import { PAIR_TREE } from './american-pair.js';
import { priceAmerican, type OneAssetAmerican } from './american.js';
import { combine, type Curve } from './curves.js';
import { jumpsOf } from './laws.js';
import { correlationBetween, marketOf, type Market } from './market.js';
import type { Accuracy } from './refinement.js';
import type { Reference, Terms } from './terms.js';
import { priceOnTree } from './tree-refinement.js';

const meanOf = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

/** The geometric mean of lognormal prices is itself lognormal. */
function geometricMeanOf(market: Market): Market {
  const { spots, dividends, volatilities, correlation } = market;
  const varianceOfMean = (...each: number[]): number =>
    meanOf(each.flatMap((a, i) => each.map((b, j) => a * b * correlationBetween(correlation, i, j))));
  const variance = combine(varianceOfMean, ...volatilities);
  const meanCurve = (curves: readonly Curve[]): Curve => combine((...each) => meanOf(each), ...curves);
  const ownDrags = dividends.map((dividend, i) =>
    combine((paid, own) => paid + own ** 2 / 2, dividend, volatilities[i]),
  );
  return {
    ...market,
    spots: [Math.exp(meanOf(spots.map(Math.log)))],
    dividends: [combine((drag, ofMean) => drag - ofMean / 2, meanCurve(ownDrags), variance)],
    volatilities: [combine(Math.sqrt, variance)],
  };
}

/** The same problem, on one asset if it can be put so. */
function reduce({ model, contract }: Terms): OneAssetAmerican {
  const isLognormal = model.type === 'black-scholes' || (model.type === 'merton' && model.spot.length <= 2);
  if (!isLognormal || contract.type === 'term-sheet' || contract.underlying === 'time-average') {
    throw new Error(
      'continuous exercise needs a payoff of the prices, under black-scholes or on one or two assets under merton',
    );
  }
  const market = marketOf(model);
  const isGeometric =
    model.type === 'black-scholes' &&
    contract.type !== 'custom' &&
    contract.underlying === 'geometric' &&
    !model.discreteDividends;
  return { market: isGeometric ? geometricMeanOf(market) : market, jumps: jumpsOf(model)[0], contract };
}

export function priceContinuousExercise(terms: Terms, accuracy: Accuracy): Reference {
  const problem = reduce(terms);
  const assets = problem.market.spots.length;
  if (assets === 1) return priceAmerican(problem, reduce(accuracy.laidOutFor ?? terms), accuracy);
  if (assets > 3) throw new Error('continuous exercise takes at most three assets, or a geometric mean');
  const { market, contract } = problem;
  const hasCurves = [market.rate, ...market.dividends, ...market.volatilities].some(({ breaks }) => breaks.length > 0);
  if (hasCurves || market.discreteDividends.length > 0 || contract.type === 'custom' || contract.firstExercise) {
    throw new Error('continuous exercise on several assets needs a plain call or put, and a market without dates');
  }
  const jumps = terms.model.type === 'merton' ? jumpsOf(terms.model) : [];
  const ofPair = jumps.length > 0 ? JUMPING_PAIR_TREE : PAIR_TREE;
  return priceOnTree(assets === 2 ? ofPair : TRIPLE_TREE, market, contract, accuracy, jumps);
}
