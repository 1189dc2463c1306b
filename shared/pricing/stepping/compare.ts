// Measures what whole steps get wrong, by following one policy along coupled paths (after Giles, 2008).
import type { PricingContext } from '../../methods/method.js';
import { twinsShard } from '../../methods/regression/bounds/twins.js';
import { clamp, tabulate } from '../../numerics/elementary.js';
import { mergeMoments, NO_MOMENTS } from '../../numerics/moments.js';
import { withSubsteps, type Problem } from '../../problem/problem.js';
import type { Input } from '../../shards/shard.js';
import { splitPaths } from '../../shards/split.js';
import type { Comparison } from './plan.js';

/** The finer twin's substeps: fewer would hide the difference in noise, and more cost without showing much more. */
const USUAL_REFINEMENT = 4;
const MOST_REFINEMENT = 256;

/** Trapezoids miss a variance that falls with the square of the step, so two substeps show three quarters of it. */
const TRAPEZOID = { order: 2, refinement: 2 };

/** The power of the step with which a problem's error falls; nothing where its steps are exact. */
export function weakOrderOf({ model, contract, timeline }: Problem): number | undefined {
  if (timeline.steps === 0) return undefined;
  return model.weakOrder ?? (contract.averagesContinuously ? TRAPEZOID.order : undefined);
}

/** Steps far longer than the model advises do not yet follow its order, so their twins go below the advice. */
function refinementOf({ model, timeline }: Problem): number {
  if (model.weakOrder === undefined) return TRAPEZOID.refinement;
  const longest = Math.max(...tabulate(timeline.steps, timeline.dt));
  const advised = model.advisedStep?.(timeline.maturity) ?? Infinity;
  return clamp(Math.ceil((2 * longest) / advised), USUAL_REFINEMENT, MOST_REFINEMENT);
}

export function noComparison(problem: Problem, weakOrder: number): Comparison {
  return { value: NO_MOMENTS, difference: NO_MOMENTS, refinement: refinementOf(problem), weakOrder };
}

/** Extends a comparison to `twins` pairs of paths, each of which takes `twinCost` nanoseconds. */
export async function compare(
  context: PricingContext,
  policy: Input,
  earlier: Comparison,
  twins: number,
  twinCost: number,
): Promise<Comparison> {
  const done = earlier.difference.count;
  const ranges = splitPaths({ seed: context.seed, stage: 'twins' }, twins - done, twinCost);
  const results = await context.with({ problem: withSubsteps(context.problem, earlier.refinement) }).run(
    twinsShard,
    ranges.map((range) => ({ ...range, first: done + range.first })),
    { policy },
  );
  return {
    ...earlier,
    value: results.map(({ value }) => value).reduce(mergeMoments, earlier.value),
    difference: results.map(({ difference }) => difference).reduce(mergeMoments, earlier.difference),
  };
}
