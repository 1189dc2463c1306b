import { createContext } from '../methods/context.js';
import { leastPriceOf } from '../methods/interval.js';
import type { PricingContext } from '../methods/method.js';
import type { Executor } from '../shards/shard.js';
import { SECOND } from '../shards/split.js';
import type { Scenario } from '../study/study.js';
import { prepareModel } from './prepare-model.js';
import { withSampling } from './sampling/index.js';

/** A scenario's context, once all is done that its pricings share. */
export async function readyContext(
  scenario: Scenario,
  executor: Executor,
  signal: AbortSignal,
): Promise<PricingContext> {
  const { seed, tolerance, absoluteTolerance } = scenario;
  const budget = scenario.budget && scenario.budget * SECOND;
  const asWritten = createContext(
    { problem: scenario.problem, seed, tolerance, askedTolerance: tolerance, budget },
    executor,
    signal,
  );
  const prepared = await prepareModel(asWritten);
  // The papers' methods are kept as published.
  const problem =
    scenario.method.type === 'regression' ? await withSampling(asWritten.with({ problem: prepared })) : prepared;
  return asWritten.with({ problem, leastPrice: leastPriceOf(problem, tolerance, absoluteTolerance) });
}
