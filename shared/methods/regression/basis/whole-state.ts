// The basis for any payoff on a few assets. The prices themselves are features, so the fit sees the whole state. Where
// the payoff bends is found by trying it at moved prices, so a leg that cannot win leaves no trace.
import type { Row } from '../../../formulas/block.js';
import type { Term } from '../../../formulas/link.js';
import { LEAST_SCALE, ofAssets, type Basis } from './basis.js';

/** With more assets than this, their prices and curvatures would crowd out all else. */
export const FEW_ASSETS = 4;

/**
 * Prices are tried this many standard deviations away, over the next step and this share of the time left. Nearer sees
 * a kink more sharply, and further sees it sooner.
 */
const TRIAL = { DEVIATIONS: 1.3, SHARE_OF_TIME_LEFT: 0.4 };

/** A payoff, in multiples of its own level. */
interface PayoffInLevels {
  readonly assets: readonly number[];
  /** At the prices as they stand. */
  readonly value: Term;
  at(prices: readonly Row[]): Row;
}

/** A price's share of itself and today's is multiplied by this, to move as the plain ratio does near today's. */
const SHARE_TO_RATIO = 4;

/** The payoff with one asset's price moved up and down, and how far apart those prices are. */
function tryMoved(basis: Basis, payoff: PayoffInLevels, asset: number): Record<'up' | 'down' | 'span', Term> {
  const { before, paths, problem, timeLeft } = basis;
  const now = before
    .with({ ...TRIAL, price: paths.prices[asset], sigma: paths.volatilities[asset], dt: problem.timeline.dt, timeLeft })
    .define({ width: 'DEVIATIONS * sigma * sqrt(dt + SHARE_OF_TIME_LEFT * timeLeft)' });
  const moved = problem.model.proportional
    ? ['price * (1 + width)', 'price / (1 + width)']
    : ['price + width', 'price - width'];
  const [high, low] = moved.map((formula) => now.keep(formula));
  const [up, down] = [high, low].map((price) => payoff.at(paths.prices.with(asset, price)));
  return { up, down, span: now.with({ high, low }).value('high - low') };
}

/** `hints` are the user's own features. */
export function addWholeState(basis: Basis, payoff: PayoffInLevels, hints: readonly Term[]): void {
  const { paths, problem, outgrows } = basis;
  const { assets, value } = payoff;
  const each = (formula: (i: number) => string): string[] => assets.map((_, i) => formula(i + 1));
  const tried = assets.map((asset) => tryMoved(basis, payoff, asset));
  const sizes = ofAssets(problem.priceLevels, assets);
  const [prices, sigma] = [ofAssets(paths.prices, assets), ofAssets(paths.volatilities, assets)];
  const now = basis.before
    .with({ value, prices, sigma, sizes, LEAST_SCALE, SHARE_TO_RATIO, perGrowth: basis.followPayoff(value) })
    .with({ up: tried.map(({ up }) => up), down: tried.map(({ down }) => down), spans: tried.map(({ span }) => span) })
    .define({ least: 'LEAST_SCALE * sizes' });
  const slopes = now.holdAll('(up - down) * perGrowth / (spans + least)');
  const curvatures = now.holdAll('(up + down - 2 * value) * perGrowth');
  // Against a unit that grows with the payoff, prices must level off, and moves count as shares of them.
  const places = now.list(outgrows ? 'SHARE_TO_RATIO * prices / (prices + sizes)' : 'prices / sizes');
  const perPrice = now.holdAll(outgrows ? '1 / (prices + least)' : '1 / sizes');

  basis.addFeatures(
    now.with({ curvatures, places }),
    'value * perGrowth',
    'sum(curvatures)',
    ...each((i) => `places[${i}]`),
  );
  for (const hint of hints) basis.addFeatures(now.with({ hint }), 'hint');
  if (basis.hasRandomVolatility) basis.addFeatures(now, ...each((i) => `sigma[${i}]`));
  // By the payoff, and then by the first two prices.
  basis.splitFeatures = [0, 2, 3];
  basis.coefficientFeatures = 4;

  const [moves, z] = [ofAssets(paths.moves, assets), ofAssets(paths.shocks, assets)];
  const step = basis.after.with({ slopes, curvatures, moves, z, perPrice });
  basis.addControlVariates(
    step,
    'sum(slopes * moves)',
    ...each((i) => `moves[${i}] * perPrice[${i}]`),
    'sum(curvatures * (z^2 - 1))',
  );
  if (paths.sideShocks)
    basis.addControlVariates(step.with({ side: basis.sideShocksOf(assets) }), ...each((i) => `side[${i}]`));
  basis.addControlVariates(step, ...each((i) => `z[${i}]^2 - 1`));
  assets.forEach((first, i) =>
    assets.slice(0, i).forEach((second, j) => {
      const rho = problem.model.market.correlation.between(first, second);
      basis.addControlVariates(basis.after.with({ z1: z[i], z2: z[j], rho }), 'z1 * z2 - rho');
    }),
  );
}
