// Implied stopping rules from Markovian projection (Bayer, Häppölä and Tempone, 2019).
import { z } from 'zod';
import { DEFAULT_DATES } from '../../contracts/option/dates.js';
import { count, pathCount } from '../../fields/fields.js';
import { LIMITS } from '../../fields/limits.js';
import { fieldAgainstLaw } from '../../models/normal-law.js';
import { estimateOf, mergeMoments, type Estimate } from '../../numerics/moments.js';
import { resolveProblem, withContract, optionOf, type Problem } from '../../problem/problem.js';
import { proto } from '../../shards/messages.js';
import { inputOf } from '../../shards/shard.js';
import { splitPaths } from '../../shards/split.js';
import { atLeast, FEW_PAYING_PATHS, withRounding } from '../allowances.js';
import { intervalOf } from '../interval.js';
import { lowerBound } from '../lower-bound.js';
import type { MethodDefinition, Pricing, PricingContext } from '../method.js';
import { dualShard, primalShard } from './bounds.js';
import { boundaryOf, describeProjection, warningsAbout } from './diagnostics.js';
import { solveShard } from './obstacle.js';
import { sliceRequests, sliceShard, type Slice } from './slices.js';

const schema = z.strictObject({
  type: z.literal('projection'),
  paths: pathCount.default(50_000).describe('Paths for the lower bound; the upper bound takes a quarter as many.'),
  steps: count(1, LIMITS.dates)
    .default(256)
    .describe('The hedge is reset at least this often, between the dates if need be.'),
});

type Options = z.output<typeof schema>;

/** Nanoseconds that the rule adds to a path-step. */
const RULE_COST = 4;

/**
 * The upper bound's paths vary less than the lower bound's, and cost more, as none stops early. So it takes a share of
 * them, but no fewer than make its standard error sound.
 */
const DUAL_PATHS = { share: 1 / 4, fewest: 4096 };

/** The least margin on the correction to continuous exercise, as a share of it. More is safer, and widens the interval. */
const CORRECTION_MARGIN = 1 / 2;

/** The pricing on one grid of dates. */
interface GridPricing extends Pricing {
  readonly upper: Estimate;
  readonly direct: number;
  /** The projected problem's value under continuous exercise. */
  readonly continuous: number;
}

function dualPathsFor(paths: number): number {
  return Math.max(Math.ceil(paths * DUAL_PATHS.share), Math.min(paths, DUAL_PATHS.fewest));
}

/** The control variate can take the estimate of an all but worthless option under zero. */
function notNegative({ value, stdError }: Estimate): Estimate {
  return { value: Math.max(value, 0), stdError };
}

/** The same problem on at least `steps` simulation steps, as far as the limit on them allows. */
function withSteps(problem: Problem, steps: number): Problem {
  const { spec, timeline } = problem;
  const room = Math.min(steps, LIMITS.steps - timeline.steps);
  const maxStep = timeline.maturity / room;
  if (room < 1 || maxStep >= (spec.model.maxStep ?? Infinity)) return problem;
  return resolveProblem({ ...spec, model: { ...spec.model, maxStep } });
}

/** The bounds for the contract's own dates, and the projected problem's value there. */
async function priceOnGrid(base: PricingContext, slices: readonly Slice[], options: Options): Promise<GridPricing> {
  const problem = withSteps(base.problem, options.steps);
  const context = base.with({ problem });
  const [{ policy, value, continuousValue }] = await context.run(solveShard, [{ slices }]);
  const inputs = { policy: inputOf(proto.ProjectionPolicy.encode(policy as proto.ProjectionPolicy).finish()) };

  const { paths } = options;
  const dualPaths = optionOf(problem).exercise === 'european' ? 0 : dualPathsFor(paths);
  const pathCost = problem.timeline.steps * (problem.stepCost + RULE_COST);
  const [primal, duals] = await Promise.all([
    lowerBound(context, { kind: primalShard, inputs, paths, ruleCost: RULE_COST }),
    context.run(dualShard, splitPaths({ seed: context.seed, stage: 'dual' }, dualPaths, pathCost), inputs),
  ]);

  const { held, paying, rewardToday } = primal;
  const lower = notNegative(primal.lower);
  const dual = dualPaths === 0 ? held : estimateOf(duals.reduce(mergeMoments));
  // Rewards too rare for the lower bound's paths to measure are too rare for these.
  const unseen = paying < FEW_PAYING_PATHS * (paths / (dualPaths || paths)) ? held.stdError : 0;
  const upper = atLeast(rewardToday, notNegative({ ...dual, stdError: Math.max(dual.stdError, unseen) }), 1);
  return {
    price: lower.value,
    lower,
    upper: withRounding(problem, upper, upper.value === rewardToday ? 0 : undefined),
    direct: value,
    continuous: continuousValue,
    warnings: primal.warnings.length > 0 ? primal.warnings : warningsAbout(lower, upper, value),
    diagnostics: {
      ...primal.diagnostics,
      dualPaths,
      steps: problem.timeline.steps,
      boundary: boundaryOf(problem, policy),
      ...describeProjection(problem, slices),
    },
  };
}

/**
 * Reaches continuous exercise. The projected problem gives the correction, free of noise. Doubling the steps, as the
 * paper does, measures it again on the true paths, and the allowance covers it and any disagreement.
 */
async function priceContinuous(context: PricingContext, slices: readonly Slice[], options: Options): Promise<Pricing> {
  const { problem } = context;
  const dates = (optionOf(problem).dates as number | undefined) ?? DEFAULT_DATES;
  const factor = problem.timeline.steps + dates <= LIMITS.steps ? 2 : 1 / 2;
  const [otherDates, steps] = [dates, options.steps].map((number) => Math.ceil(factor * number));
  const [grid, other] = await Promise.all([
    priceOnGrid(context, slices, options),
    priceOnGrid(context.with({ problem: withContract(problem, { dates: otherDates }) }), slices, { ...options, steps }),
  ]);

  const { lower, upper, direct, continuous } = grid;
  const changes = { lower: other.lower.value - lower.value, upper: other.upper.value - upper.value };
  const correction = Math.max(continuous - direct, 0);
  // A Bermudan falls short of the American as 1 / dates.
  const extrapolated = changes.lower / (1 - 1 / factor);
  const allowance = correction + Math.max(correction * CORRECTION_MARGIN, Math.abs(extrapolated - correction));
  const [low, high] = intervalOf(lower, upper);
  return {
    ...grid,
    price: lower.value + correction,
    interval: [low, high + allowance],
    direct: continuous,
    diagnostics: {
      ...grid.diagnostics,
      american: { dates, correction, allowance },
      timeStepBias: { dates: otherDates, ...changes },
    },
  };
}

function refusal(problem: Problem): string | undefined {
  const [contract, { model }, spec] = [optionOf(problem), problem, problem.spec.model];
  const isOneAsset = model.assets === 1 && ['max', 'min', 'geometric'].includes(contract.underlying);
  if (contract.type === 'custom' || (contract.underlying !== 'basket' && !isOneAsset)) {
    return 'needs a call or a put on a basket';
  }
  if (contract.knockOut) return 'takes no knockOut';
  const obstacle = fieldAgainstLaw(model);
  if (obstacle) return `takes no ${obstacle}`;
  return model.law ? undefined : `needs the black-scholes or the bachelier model, not ${spec.type}`;
}

export const projection: MethodDefinition<typeof schema> = {
  schema,
  shards: [sliceShard, solveShard, primalShard, dualShard],
  pricesAmerican: true,
  refusal,
  describeWork(problem, { paths, steps }) {
    const { exercise } = optionOf(problem);
    const dual = exercise === 'european' ? '' : ` and ${dualPathsFor(paths)} dual paths`;
    const again = exercise === 'american' ? ', and again on twice the steps' : '';
    return `a PDE, then ${paths} primal paths${dual} of ${withSteps(problem, steps).timeline.steps} steps${again}`;
  },
  async price(context, options) {
    const slices = await context.run(sliceShard, sliceRequests(context.problem, context.seed));
    const price = optionOf(context.problem).exercise === 'american' ? priceContinuous : priceOnGrid;
    return price(context, slices, options);
  },
};
