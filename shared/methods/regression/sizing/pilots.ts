// Tries a policy on a few paths of its own, to learn what the reported bounds would cost.
import { clamp } from '../../../numerics/elementary.js';
import { varianceOf } from '../../../numerics/moments.js';
import type { Input } from '../../../shards/shard.js';
import { SECOND } from '../../../shards/split.js';
import { areFewPaying, FEW_PAYING_PATHS, mayPay } from '../../allowances.js';
import { lowerBound, type LowerBound } from '../../lower-bound.js';
import type { FittedPolicy, PricingContext } from '../../method.js';
import { checkControlVariates } from '../bounds/control-check.js';
import { measureGap, NO_GAP, poolGaps, type Gap } from '../bounds/gap.js';
import { primalShard } from '../bounds/primal.js';
import { quasiGain } from '../bounds/quasi-primal.js';
import type { Costs } from './costs.js';
import type { Assessment } from './plan.js';

/** Pilots take this share of their fit's work, and a little more: enough to plan by, and too little to matter. */
const PILOT_WORK = { shareOfFit: 1 / 8, least: 0.01 * SECOND };
const PILOT_PATHS = { fewest: 2048, most: 1 << 18 };
const PILOT_OUTER_PATHS = { fewest: 48, most: 1 << 16 };

/** A pilot grows by this factor, up to this work, until so many paths pay that their variance is worth planning by. */
const SEARCH = { growth: 4, work: SECOND, paying: 4 * FEW_PAYING_PATHS };

/**
 * Controlled outcomes have heavy tails, and few paths do not show their variance reliably. Where the usual count would
 * pass `work`, a path has many steps or assets, whose errors average out, and fewer serve.
 */
const FEWEST_PRIMAL_PATHS = { usually: 16_384, ifCostly: 4096, work: 0.1 * SECOND };

/** Inner paths start at `first`, and double up to `most` while noise makes more than `noisyShare` of the gap. */
const SUB_PATHS = { first: 96, most: 4096, noisyShare: 0.6 };

/** A gap whose error is over `unsure` of it gets `growth` times its paths more, for at most a share of the next fit's work. */
const SHARPENING = { unsure: 0.4, growth: 3, shareOfFit: 0.2 };

/** Starting a path and paying it out cost this many steps. */
const PATH_OVERHEAD = 0.5;

export interface PilotPlan {
  readonly round: number;
  /** Nanoseconds that the policy's fit took. */
  readonly fitWork: number;
  /** The study's own, if it gives them. */
  readonly subPaths?: number;
  /** That of the policy before. */
  readonly earlierGap?: Gap;
}

async function pilotValue(
  context: PricingContext,
  costs: Costs,
  policy: Input,
  round: number,
  work: number,
): Promise<LowerBound> {
  const pathCost = Math.max(context.problem.timeline.steps, 1) * costs.step;
  const plan = { kind: primalShard, inputs: { policy }, ruleCost: costs.rule, stage: `pilot-${round}` };
  let paths = Math.round(clamp(work / pathCost, PILOT_PATHS.fewest, PILOT_PATHS.most));
  let pilot = await lowerBound(context, { ...plan, paths });
  while (pilot.paying < SEARCH.paying && mayPay(context.problem) && SEARCH.growth * paths * pathCost < SEARCH.work) {
    paths *= SEARCH.growth;
    pilot = await lowerBound(context, { ...plan, paths, extending: pilot });
  }
  return pilot;
}

async function pilotGap(
  context: PricingContext,
  costs: Costs,
  policy: Input,
  plan: PilotPlan,
  work: number,
): Promise<Gap> {
  if (!costs.hasChoice) return NO_GAP;
  const { earlierGap: earlier, round } = plan;
  const { steps } = context.problem.timeline;
  const isNoisy = earlier && earlier.noiseShare > SUB_PATHS.noisyShare && earlier.subPaths < SUB_PATHS.most;
  const subPaths = plan.subPaths ?? (earlier?.subPaths ?? SUB_PATHS.first) * (isNoisy ? 2 : 1);
  const pathCost = earlier?.pathCost ?? (steps + subPaths / 2) * steps * costs.step;
  const dualPaths = Math.round(clamp(work / pathCost, PILOT_OUTER_PATHS.fewest, PILOT_OUTER_PATHS.most));
  return measureGap(context, policy, {
    dualPaths,
    subPaths,
    pathCost,
    ruleCost: costs.rule,
    stage: `pilot-gap-${round}`,
  });
}

/**
 * A few outer paths make most of a gap, so one unlucky path can call for a fit that is not needed. Before a fit of
 * `fitWork` nanoseconds, this gives a gap with more paths where it is unsure and they are cheap, or else nothing.
 */
export async function sharpenGap(
  context: PricingContext,
  costs: Costs,
  { policy, round }: FittedPolicy,
  gap: Gap,
  fitWork: number,
): Promise<Gap | undefined> {
  const { growth, shareOfFit, unsure } = SHARPENING;
  const dualPaths = growth * gap.dualPaths;
  const isUnsure = Math.sqrt(gap.variance / gap.dualPaths) > unsure * gap.mean;
  if (!isUnsure || dualPaths * gap.pathCost > shareOfFit * fitWork) return undefined;
  const stage = `pilot-gap-${round}-after-${gap.dualPaths}`;
  return poolGaps(gap, await measureGap(context, policy, { ...gap, dualPaths, ruleCost: costs.rule, stage }));
}

/** Throws `BiasedControlVariates` where they fail their check. */
export async function assess(
  context: PricingContext,
  costs: Costs,
  policy: Input,
  plan: PilotPlan,
): Promise<Assessment & { readonly pilot: LowerBound }> {
  const work = PILOT_WORK.least + PILOT_WORK.shareOfFit * plan.fitWork;
  const [pilot, gap] = await Promise.all([
    pilotValue(context, costs, policy, plan.round, work / 2),
    pilotGap(context, costs, policy, plan, work),
  ]);
  checkControlVariates(context.problem, pilot);
  const { count } = pilot.value;
  // The allowance for larger payments than were seen fades much faster than noise, so plans leave it out.
  const isRare = areFewPaying(context.problem, { paths: count, paying: pilot.paying });
  const pathCost = (pilot.steps / count + PATH_OVERHEAD) * costs.step;
  const { usually, ifCostly, work: mostWork } = FEWEST_PRIMAL_PATHS;
  const forVariance = clamp(mostWork / pathCost, ifCostly, usually);
  return {
    pilot,
    gap,
    deviation: isRare ? pilot.held.stdError * Math.sqrt(count) : Math.sqrt(varianceOf(pilot.value)),
    otherNoise: context.otherNoise,
    quasiGain: quasiGain(context.problem),
    pathCost,
    fewestPaths: Math.max(forVariance, Math.min((SEARCH.paying * count) / (pilot.paying + 1), count)),
  };
}
