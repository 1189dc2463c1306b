// Fits a policy on each of a ladder's grids, and measures how much less the nested ones earn.
import { PricingError } from '../../../errors.js';
import type { PricingContext } from '../../../methods/method.js';
import { costsOf } from '../../../methods/regression/sizing/costs.js';
import { clamp, square } from '../../../numerics/elementary.js';
import { estimateOf, mergeMoments, varianceOf, type Estimate, type Moments } from '../../../numerics/moments.js';
import { inputOf, type Input } from '../../../shards/shard.js';
import { SECOND, splitPaths } from '../../../shards/split.js';
import { encodeProblem } from '../../../shards/wire.js';
import { fitOn, type Fitted } from '../policies.js';
import { ladderShard } from './follow.js';
import type { Ladder } from './ladder.js';
import { evenPeriodsOf, weightsOf, type Drops, type Extrapolation } from './laws.js';

/** Fewer dates are easier to learn, so beyond the `fewest` a nested grid's fit takes a `share` of the finest's paths. */
const NESTED_FIT = { fewest: 16_384, share: 1 / 2 };

/** The first paths: enough to show their variance, within little work. */
const FIRST_PATHS = { fewest: 4096, most: 32_768, work: 0.05 * SECOND };

/** Each top-up may show a larger variance still. It aims this far past the need, so as to be the last. */
const TOP_UPS = { most: 3, surplus: 1.2 };

export interface Measured {
  /** What the finest grid's policy earns if today's exercise is passed up. */
  readonly held: Estimate;
  /** Of one such path. */
  readonly deviation: number;
  /** The steps that the model takes however few the dates, if they are more than this grid's; otherwise 0. */
  readonly modelSteps: number;
  readonly rewardToday: number;
  /** What the reported grid earns less than that. */
  readonly drop: number;
  readonly drops: Drops;
  readonly beyond: Extrapolation;
  /** Of the drop and the extrapolation together, and how much of the finest policy's own loss is missing from them. */
  readonly stdError: number;
  readonly policyWeight: number;
}

export interface Accuracy {
  readonly trainingPaths: number;
  /** The standard error to aim for, and the nanoseconds that following paths may take for it. */
  readonly stdError: number;
  readonly work: number;
}

interface Sample {
  readonly value: Moments;
  readonly differences: readonly Moments[];
  readonly shortfall: Moments;
  readonly lateness: Moments;
  readonly rewardToday: number;
}

function mergeSamples(a: Sample, b: Sample): Sample {
  return {
    value: mergeMoments(a.value, b.value),
    differences: a.differences.map((own, i) => mergeMoments(own, b.differences[i])),
    shortfall: mergeMoments(a.shortfall, b.shortfall),
    lateness: mergeMoments(a.lateness, b.lateness),
    rewardToday: b.rewardToday,
  };
}

async function follow(
  context: PricingContext,
  [finest, ...nested]: readonly Fitted[],
  weights: readonly number[],
  { stdError, work }: Accuracy,
): Promise<Sample> {
  const own = context.with({ problem: finest.problem });
  const inputs: Record<string, Input> = { policy: finest.policy };
  nested.forEach(({ problem, policy }, i) => {
    inputs[`problem-${i + 1}`] = inputOf(encodeProblem(problem));
    inputs[`policy-${i + 1}`] = policy;
  });
  const pathCost = finest.problem.timeline.steps * costsOf(own).step;
  async function draw(first: number, count: number): Promise<Sample[]> {
    const ranges = splitPaths({ seed: context.seed, stage: 'ladder' }, count, pathCost);
    const requests = ranges.map((range) => ({ paths: { ...range, first: first + range.first }, weights }));
    return own.run(ladderShard, requests, inputs);
  }

  const firstPaths = Math.round(clamp(FIRST_PATHS.work / pathCost, FIRST_PATHS.fewest, FIRST_PATHS.most));
  let sample = (await draw(0, firstPaths)).reduce(mergeSamples);
  for (let topUp = 0; topUp < TOP_UPS.most; topUp++) {
    const needed = varianceOf(sample.shortfall) / square(stdError);
    const [{ count }, paths] = [sample.value, Math.floor(Math.min(TOP_UPS.surplus * needed, work / pathCost))];
    if (!(needed > count && paths > count)) break;
    sample = (await draw(count, paths - count)).reduce(mergeSamples, sample);
  }
  if (!Number.isFinite(sample.value.mean + sample.shortfall.mean)) {
    throw new PricingError('prices left the range of float32; lower the volatility, the rate or the price level');
  }
  return sample;
}

/** Fits the nested grids' policies, and follows them beside the finest grid's. */
export async function measure(
  context: PricingContext,
  ladder: Ladder,
  finest: Fitted,
  accuracy: Accuracy,
): Promise<Measured> {
  const { law, grids, ratios, reported } = ladder;
  const ofLaw = weightsOf(law, ratios);
  const [nested, weights] = reported
    ? [
        [...grids.slice(1), reported],
        [...ofLaw, 1],
      ]
    : [grids.slice(1), ofLaw];
  const { trainingPaths } = accuracy;
  const nestedPaths = Math.max(NESTED_FIT.share * trainingPaths, Math.min(trainingPaths, NESTED_FIT.fewest));
  const fitted = await Promise.all(nested.map((grid) => fitOn(context, grid, nestedPaths)));
  const sample = await follow(context, [finest, ...fitted], weights, accuracy);
  const { value, differences, shortfall, lateness, rewardToday } = sample;
  const { steps } = finest.problem.timeline;
  const drop = reported ? differences[ratios.length].mean : 0;
  const drops = {
    nearest: differences[0].mean,
    ratio: ratios[0],
    extrapolated: shortfall.mean - drop,
    lateness: lateness.mean,
    periods: grids[0].length - 1,
    evenPeriods: evenPeriodsOf(grids[0]),
  };
  return {
    held: estimateOf(value),
    deviation: Math.sqrt(varianceOf(value)),
    modelSteps: steps < grids[0].length ? 0 : steps,
    rewardToday: grids[0][0] === 0 ? rewardToday : 0,
    drop,
    drops,
    beyond: law.extrapolate(drops),
    stdError: estimateOf(shortfall).stdError,
    policyWeight: weights.reduce((total, weight) => total + weight),
  };
}
