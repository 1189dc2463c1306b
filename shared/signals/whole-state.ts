// Signals for any payoff on a few assets. The prices themselves are features, so the fit sees the whole state. Where
// the payoff bends is found by trying it at moved prices, so a leg that cannot win leaves no trace.
import type { Expression } from '../formulas/parse.js';
import type { Row } from '../simulation/block.js';
import type { Signals } from './signals.js';

/** With more assets than this, their prices and curvatures would crowd out all else. */
export const FEW_ASSETS = 4;

/** Prices are tried this many standard deviations away, over the next step and this share of the time left. */
const PROBE = { deviations: 1.3, shareOfLife: 0.4 };

/** The payoff, in multiples of its own level, with one asset's price moved up and down. */
function probe(signals: Signals, payoff: Expression, asset: number): { up: Row; down: Row } {
  const { before, paths, problem } = signals;
  before.bind({ ...PROBE, price: paths.prices[asset], sigma: paths.volatilities[asset] });
  before.define({ width: 'deviations * sigma * sqrt(dt + shareOfLife * life)' });
  const moved = problem.model.proportional
    ? ['price * (1 + width)', 'price / (1 + width)']
    : ['price + width', 'price - width'];
  const [up, down] = moved.map((formula) => {
    before.bind({ S: paths.prices.with(asset, before.keep(formula)) }).define({ tried: payoff });
    return before.keep('tried * perPayoff');
  });
  before.bind({ S: paths.prices });
  return { up, down };
}

/** `hints` are the user's own features. */
export function describeWholeState(
  signals: Signals,
  payoff: Expression,
  assets: readonly number[],
  hints: readonly Expression[],
): void {
  const { before, after, paths, problem } = signals;
  const pick = <T>(list: readonly T[]): T[] => assets.map((i) => list[i]);
  const probes = assets.map((asset) => probe(signals, payoff, asset));
  signals.bind({ sizes: pick(problem.priceLevels) });
  before.bind({ up: probes.map(({ up }) => up), down: probes.map(({ down }) => down), prices: pick(paths.prices) });
  before.define({ here: 'moneyness * perPayoff' });
  signals.carry({ slopes: 'up - down', bends: 'up + down - 2 * here' });
  const each = (formula: (i: number) => string): string[] => assets.map((_, i) => formula(i + 1));
  signals.addFeatures('here', 'sum(bends)', ...each((i) => `prices[${i}] / sizes[${i}]`), ...hints);
  if (typeof paths.volatilities[0] === 'object') signals.addFeatures(...assets.map((i) => `vol[${i + 1}]`));
  // By the payoff, and then by the first two prices.
  signals.splits = [0, 2, 3];
  signals.steering = 4;

  after.bind({ e: pick(paths.moves), z: pick(paths.shocks), side: pick(paths.sideShocks ?? []) });
  signals.addHedges('sum(slopes * z)', ...each((i) => `e[${i}] / sizes[${i}]`));
  signals.addHedges('sum(bends * (z^2 - 1))');
  if (paths.sideShocks) signals.addHedges(...each((i) => `side[${i}]`));
  signals.addHedges(...each((i) => `z[${i}]^2 - 1`));
  assets.forEach((first, i) =>
    assets.slice(0, i).forEach((second, j) => {
      after.bind({ rho: problem.model.market.correlation.between(first, second) });
      signals.addHedges(`z[${i + 1}] * z[${j + 1}] - rho`);
    }),
  );
}
