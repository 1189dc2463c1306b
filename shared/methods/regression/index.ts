import { z } from 'zod';
import { count, pathCount } from '../../fields/fields.js';
import type { Json } from '../../fields/json.js';
import type { Problem } from '../../problem/problem.js';
import { driftsOf } from '../../problem/sampling.js';
import { SECOND } from '../../shards/split.js';
import type { MethodDefinition } from '../method.js';
import { dualShard } from './bounds/dual.js';
import { primalShard } from './bounds/primal.js';
import { quasiPrimalShard } from './bounds/quasi-primal.js';
import { twinsShard } from './bounds/twins.js';
import { firstFitShard } from './fit/first-fit.js';
import { partitionShard } from './fit/partition.js';
import { solveShard, trainShard } from './fit/refit.js';
import { costsOf } from './sizing/costs.js';
import { findBounds } from './sizing/find-bounds.js';
import { widthWarnings } from './sizing/width-warning.js';
import { trialOf } from './trial.js';
import { remoteTailWarnings } from '../allowances.js';

const schema = z.strictObject({
  type: z.literal('regression'),
  trainingPaths: pathCount.optional().describe('Paths that the policy is fitted on.'),
  primalPaths: pathCount.optional().describe('Fresh paths for the lower bound.'),
  dualPaths: pathCount.optional().describe('Outer paths for the duality gap.'),
  subPaths: count(2, 1_000_000).optional().describe('The most inner paths from one date of an outer path.'),
});

function describeSampling({ spec: { sampling, jumpFactor, steering } }: Problem): Json | undefined {
  if (!sampling && !jumpFactor && !steering) return undefined;
  return {
    ...(sampling && { drifts: driftsOf(sampling), shares: sampling.shares }),
    ...(jumpFactor && { jumpFactor }),
    ...(steering && { steered: true }),
  };
}

/** Local regression with control variates, with an out-of-sample lower bound and a duality gap. */
export const regression: MethodDefinition<typeof schema> = {
  schema,
  givesGreeks: true,
  shards: [firstFitShard, partitionShard, trainShard, solveShard, primalShard, quasiPrimalShard, dualShard, twinsShard],
  pricesAnyContract: true,

  describeWork({ timeline, model }, options) {
    const given = Object.entries(options).flatMap(([name, value]) =>
      typeof value === 'number' ? [`${value} ${name}`] : [],
    );
    const counts = given.length > 0 ? `${given.join(', ')}, and other counts` : 'path counts';
    return `${model.assets * timeline.steps} asset-steps a path; ${counts} chosen by pilots to meet the tolerance`;
  },

  async price(context, options) {
    const costs = costsOf(context);
    const bounds = await findBounds(context, costs, options);
    const { primal, lower, upper, trained, work } = bounds;
    const { dualPaths, subPaths, mean: gap, sides } = trained.gap;
    const { trainingPaths, policy } = trained;
    const exercisesToday = primal.rewardToday > 0 && primal.rewardToday >= primal.held.value;
    const ofWidth = widthWarnings(context, bounds, options);
    return {
      price: (lower.value + upper.value) / 2,
      lower,
      upper,
      exerciseRule: {
        problem: context.problem,
        policy: exercisesToday ? undefined : policy,
        trial: trialOf(trained, primal),
        work,
      },
      warnings: [...bounds.warnings, ...primal.warnings, ...remoteTailWarnings(context.problem), ...ofWidth],
      widthWarnings: ofWidth,
      diagnostics: {
        trainingPaths,
        dualPaths,
        subPaths,
        gap,
        ...(sides.issuer && { issuerGap: sides.issuer.moments.mean }),
        steps: context.problem.timeline.steps,
        work: work / SECOND,
        ...primal.diagnostics,
        sampling: describeSampling(context.problem),
      },
    };
  },
};
