// The stochastic grid method (Jain and Oosterlee, 2012).
import { z } from 'zod';
import { count, pathCount } from '../../fields/fields.js';
import { clamp } from '../../numerics/elementary.js';
import { Z_95 } from '../../numerics/moments.js';
import type { Problem } from '../../problem/problem.js';
import { proto } from '../../shards/messages.js';
import { inputOf } from '../../shards/shard.js';
import { SECOND, splitPaths } from '../../shards/split.js';
import { lowerBound } from '../lower-bound.js';
import type { MethodDefinition, PricingContext } from '../method.js';
import { fitShard } from './backward.js';
import { closedFormOf } from './closed-form.js';
import { pointsShard } from './points.js';
import { primalShard } from './rule.js';
import { MOST_SUB_PATHS } from './subsimulation.js';
import { gridSteps } from './transition.js';

const schema = z.strictObject({
  type: z.literal('stochastic-grid'),
  paths: pathCount.optional().describe('Paths that make the grid; 10,000 by default.'),
  basis: count(1, 10).default(6).describe('Powers of the underlying to regress on, the constant included.'),
  primalPaths: pathCount.optional().describe('Fresh paths for the lower bound; by default, a few seconds of work.'),
  subPaths: count(8, MOST_SUB_PATHS)
    .optional()
    .describe('Inner paths for the moments; 32 by default. Setting it chooses subsimulation over a closed form.'),
});

type Options = z.output<typeof schema>;

/** Paths times dates that the backward pass may hold, at 32 bytes each. */
const MOST_POINTS = 2_600_000;

/** Nanoseconds counted for each grid point that a shard returns, which keeps results to a few megabytes. */
const POINT_COST = 1000;

/** `direct` and the lower bound draw a warning when they differ by more than this share, beyond noise. */
const DISAGREEMENT = 0.15;

/** More paths steady the regression, and more inner paths the moments, at a cost in proportion. */
const DEFAULTS = { paths: 10_000, subPaths: 32 };

/** The lower bound's paths by default: a round number that takes about this work. More narrow its error. */
const PRIMAL = { work: 5 * SECOND, roundTo: 1000, fewest: 4000, most: 500_000 };

/** Nanoseconds of finding one path's moments. They size shards and default counts, and need only be roughly right. */
const COST = {
  date: 40,
  clarkAsset: 15,
  /** With a correlation matrix, Clark's recursion takes each asset with this many others in a nanosecond. */
  clarkPairsPerNanosecond: 6,
  innerStep: 10,
  /** An inner step, with its control variate, over a plain one. */
  innerStepFactor: 1.5,
};

interface Plan {
  readonly paths: number;
  readonly primalPaths: number;
  /** 0 for a closed form. */
  readonly subPaths: number;
  readonly moments: 'exact' | 'clark' | 'subsimulation';
  readonly dates: number;
  /** Nanoseconds that finding the moments adds to a path-step. */
  readonly momentCost: number;
}

function momentCostOf({ model, timeline, stepCost }: Problem, moments: Plan['moments'], subPaths: number): number {
  const dates = gridSteps(timeline).length;
  const pairCost = model.market.correlation.flat === undefined ? model.assets / COST.clarkPairsPerNanosecond : 0;
  const clarkCost = moments === 'clark' ? model.assets * (COST.clarkAsset + pairCost) : 0;
  // Today and maturity need no inner paths.
  const innerCost = dates > 2 ? subPaths * (COST.innerStep + COST.innerStepFactor * stepCost) : 0;
  return ((COST.date + clarkCost) * dates) / timeline.steps + innerCost;
}

function planOf(problem: Problem, options: Options): Plan {
  const { timeline, stepCost } = problem;
  const dates = gridSteps(timeline).length;
  const closedForm = options.subPaths === undefined ? closedFormOf(problem) : undefined;
  const moments = closedForm ?? 'subsimulation';
  const subPaths = closedForm ? 0 : (options.subPaths ?? DEFAULTS.subPaths);
  const momentCost = momentCostOf(problem, moments, subPaths);
  const affordable = PRIMAL.work / (timeline.steps * (stepCost + momentCost));
  const rounded = PRIMAL.roundTo * Math.round(affordable / PRIMAL.roundTo);
  return {
    paths: Math.min(options.paths ?? DEFAULTS.paths, Math.floor(MOST_POINTS / dates)),
    primalPaths: options.primalPaths ?? clamp(rounded, PRIMAL.fewest, PRIMAL.most),
    subPaths,
    moments,
    dates,
    momentCost,
  };
}

async function fitPolicy(context: PricingContext, plan: Plan, basis: number): Promise<proto.StochasticGridPolicy> {
  const { problem, seed } = context;
  const { paths, subPaths, dates, momentCost } = plan;
  const pathCost = problem.timeline.steps * (problem.stepCost + momentCost) + dates * POINT_COST;
  const ranges = splitPaths({ seed, stage: 'training' }, paths, pathCost);
  const points = await context.run(
    pointsShard,
    ranges.map((range) => ({ paths: range, subPaths })),
  );
  const inputs = Object.fromEntries(points.map(({ columns }, range) => [`points-${range}`, inputOf(columns)]));
  const [policy] = await context.run(fitShard, [{ ranges: ranges.length, basis, subPaths }], inputs);
  return policy as proto.StochasticGridPolicy;
}

export const stochasticGrid: MethodDefinition<typeof schema> = {
  schema,
  shards: [pointsShard, fitShard, primalShard],
  describeWork(problem, options) {
    const { paths, dates, primalPaths, subPaths } = planOf(problem, options);
    const moments = subPaths > 0 ? `from ${subPaths} inner paths` : 'in closed form';
    return `a grid of ${paths} paths on ${dates} dates, then ${primalPaths} primal paths, with moments ${moments}`;
  },
  async price(context, options) {
    const plan = planOf(context.problem, options);
    const { paths, primalPaths, subPaths, moments, dates, momentCost } = plan;
    const policy = await fitPolicy(context, plan, options.basis);
    const inputs = { policy: inputOf(proto.StochasticGridPolicy.encode(policy).finish()) };
    const primal = await lowerBound(context, { kind: primalShard, inputs, paths: primalPaths, ruleCost: momentCost });

    const { direct } = policy;
    const { lower, diagnostics } = primal;
    const warnings = [...primal.warnings];
    if (paths < (options.paths ?? 0)) {
      warnings.push(`The grid was cut to ${paths} paths, as many as fit in memory on ${dates} dates; ask for no more.`);
    }
    if (Math.abs(direct - lower.value) > DISAGREEMENT * lower.value + 2 * Z_95 * lower.stdError) {
      warnings.push(
        'The direct value is far from the lower bound, so the grid fits this contract poorly and the price may be well above that bound; use method regression.',
      );
    }
    const used = { paths, basis: options.basis, moments, ...(subPaths > 0 ? { subPaths } : {}) };
    return { price: lower.value, lower, direct, warnings, diagnostics: { ...diagnostics, ...used } };
  },
};
