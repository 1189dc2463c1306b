import { z } from 'zod';
import { count, pathCount } from '../../study/fields.js';
import type { MethodDefinition } from '../method.js';
import { findBounds } from './bounds.js';
import { costsOf } from './costs.js';
import { dualShard } from './dual.js';
import { firstFitShard } from './first-fit.js';
import { findGreeks, greeksRefusal, greeksShard } from './greeks.js';
import { partitionShard } from './partition.js';
import { primalShard } from './primal.js';
import { solveShard, trainShard } from './refit.js';
import { twinsShard } from './twins.js';
import { widthWarnings } from './width-warning.js';

const schema = z.strictObject({
  type: z.literal('regression'),
  trainingPaths: pathCount.optional().describe('Paths that the policy is fitted on.'),
  primalPaths: pathCount.optional().describe('Fresh paths for the lower bound.'),
  dualPaths: pathCount.optional().describe('Outer paths for the duality gap.'),
  subPaths: count(2, 1_000_000).optional().describe('The most inner paths from one date of an outer path.'),
});

/** Hedged local regression, with an out-of-sample lower bound and a duality gap. */
export const regression: MethodDefinition<typeof schema> = {
  schema,
  shards: [firstFitShard, partitionShard, trainShard, solveShard, primalShard, dualShard, greeksShard, twinsShard],
  greeksRefusal,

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
    const { primal, upper, trained } = bounds;
    const { dualPaths, subPaths, mean: gap, pathCost } = trained.gap;
    const { trainingPaths, policy } = trained;
    const work = trainingPaths * costs.trainingPath + primal.steps * costs.step + dualPaths * pathCost;
    const exercisesToday = primal.rewardToday > 0 && primal.rewardToday >= primal.held.value;
    return {
      price: (primal.lower.value + upper.value) / 2,
      lower: primal.lower,
      upper,
      greeks: context.greeks ? await findGreeks(context, exercisesToday ? undefined : policy, work) : undefined,
      warnings: [...bounds.warnings, ...primal.warnings, ...widthWarnings(context, bounds, options)],
      diagnostics: {
        trainingPaths,
        dualPaths,
        subPaths,
        gap,
        steps: context.problem.timeline.steps,
        ...primal.diagnostics,
      },
    };
  },
};
