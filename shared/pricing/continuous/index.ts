// Continuous exercise: the bounds of a modest grid of dates, moved by what that grid is measured to fall short by.
import { DEFAULT_DATES } from '../../contracts/option/dates.js';
import type { MethodDefinition, Pricing, PricingContext } from '../../methods/method.js';
import { regression } from '../../methods/regression/index.js';
import { optionOf } from '../../problem/problem.js';
import type { ShardKind } from '../../shards/shard.js';
import { priceInSteps } from '../stepping/index.js';
import { byBridge, suitsBridge } from './bridge/index.js';
import { earlyClock } from './clock.js';
import { correct } from './correct.js';
import { evenGrid, isInstant, onGrid } from './grid.js';
import { ladderShard } from './ladder/follow.js';
import { byLadder } from './ladder/index.js';
import { findClock } from './ladder/pilots.js';
import { byLattice } from './lattice/index.js';
import { latticeShard } from './lattice/solve.js';
import { suitsFiniteDifferences } from './one-factor/factor.js';
import { byFiniteDifferences } from './one-factor/index.js';
import { finiteDifferencesShard } from './one-factor/solve.js';
import type { Corrected, GridPricer } from './route.js';
import { mayBeRough } from './smoothness.js';
import { warningsOf } from './warnings.js';

export const CONTINUOUS_SHARDS: readonly ShardKind[] = [finiteDifferencesShard, latticeShard, ladderShard];

async function byBestRoute(context: PricingContext, pricer: GridPricer): Promise<Corrected> {
  const { problem } = context;
  if (suitsFiniteDifferences(problem)) return byFiniteDifferences(context, pricer);
  const solved = pricer.isRegression ? await byLattice(context, pricer) : undefined;
  if (solved) return solved;
  if (pricer.fixedGrid || !mayBeRough(problem)) return byLadder(context, pricer);
  const clock = await findClock(context);
  const bridged = suitsBridge(problem, clock) ? await byBridge(context, pricer, earlyClock(problem, clock)) : undefined;
  return bridged ?? byLadder(context, pricer, clock);
}

/** Prices an American contract on a grid of dates by any method, and corrects that for continuous exercise. */
export async function priceAmerican(
  context: PricingContext,
  method: MethodDefinition,
  options: { type: string },
): Promise<Pricing> {
  const { problem } = context;
  const { maturity, firstExercise = 0, dates: given } = optionOf(problem);
  if (isInstant(problem, firstExercise, maturity)) return priceInSteps(context, method, options);

  const isRegression = method === regression;
  const fixedPeriods = (given as number | undefined) ?? (isRegression ? undefined : DEFAULT_DATES);
  const pricer: GridPricer = {
    fixedGrid: fixedPeriods === undefined ? undefined : evenGrid(problem, fixedPeriods),
    isRegression,
    price: (grid, room) => priceInSteps(context.with({ problem: onGrid(problem, grid), ...room }), method, options),
  };
  const corrected = await byBestRoute(context, pricer);
  const { grid, pricing } = corrected;
  const continuous = correct(problem, corrected);
  const { price, interval, allowance } = continuous;
  const american = { dates: fixedPeriods ?? grid.length - 1, correction: price - pricing.price, allowance };
  return {
    ...pricing,
    price,
    interval,
    warnings: warningsOf(context, corrected, continuous, isRegression),
    diagnostics: { ...pricing.diagnostics, american },
  };
}
