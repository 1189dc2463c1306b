// Fits a policy, tries it on pilot paths, and fits again on more paths for as long as that saves work overall.
import { clamp, square, sum } from '../../numerics/elementary.js';
import { varianceOf } from '../../numerics/moments.js';
import type { Input } from '../../shards/shard.js';
import { SECOND } from '../../shards/split.js';
import { withSubsteps } from '../../study/problem.js';
import { priceFloor } from '../interval.js';
import { areFewPaying, FEW_PAYING_PATHS, mayPay } from '../allowances.js';
import { lowerBound, type LowerBound } from '../lower-bound.js';
import type { PricingContext } from '../method.js';
import { checkControlVariates, withoutControlVariates } from './control-check.js';
import { costsOf, type Costs } from './costs.js';
import { firstPolicy } from './first-fit.js';
import { gapError, measureGap, NO_GAP, surpriseOf, type Gap } from './gap.js';
import { planFor, planWithin, type Assessment, type Counts, type Plan } from './plan.js';
import { primalShard } from './primal.js';
import { passShares, refit } from './refit.js';

export type Options = Partial<Counts> & { readonly trainingPaths?: number };

/** One core's work that a scenario may take for the fits, and again for the bounds, unless its counts are given. */
export const WORK_LIMIT = 300 * SECOND;

/** Plans aim this far under the tolerance, since pilots know a spread only roughly. */
export const MARGIN = 0.96;

/** Hedged outcomes have heavy tails, and fewer than this do not show their spread reliably. */
const FEWEST_PATHS = 16_384;

const FIRST_SUB_PATHS = 256;

/** A policy, and what is known of it. */
export interface Trained extends Assessment {
  readonly policy: Input;
  readonly trainingPaths: number;
  readonly round: number;
  readonly pilot: LowerBound;
  /** The assessments of earlier rounds, latest first. */
  readonly history: readonly Assessment[];
}

/** The width that the tolerance asks of the value of not exercising today. */
export function wantedWidth(context: PricingContext, { held, rewardToday }: LowerBound): number {
  const price = Math.max(held.value - held.stdError, rewardToday, priceFloor(context));
  // If today's reward is clearly more, it is enough to show that.
  return Math.max(context.tolerance * price, rewardToday - held.value - 3 * held.stdError);
}

/** What another fit is expected to bring: about half the gap, and a part of what the last did for the spread. */
function hopedFor(trained: Trained, gapStalled: boolean): Assessment {
  const { gap, deviation, history } = trained;
  const gapLeft = gapStalled ? 1 : 0.55;
  const spreadLeft = history.length > 0 ? clamp(Math.sqrt(deviation / history[0].deviation), 0.7, 0.99) : 0.85;
  return {
    ...trained,
    deviation: deviation * spreadLeft,
    gap: { ...gap, mean: gap.mean * gapLeft, variance: gap.variance * gapLeft, pathCost: gap.pathCost * spreadLeft },
  };
}

/** A policy hardly depends on the error of the steps, so it is fitted on no more substeps than this. */
const MOST_TRAINING_SUBSTEPS = 2;

export class Training {
  /** What the fits run in. */
  private readonly fitting: { readonly context: PricingContext; readonly costs: Costs };

  constructor(
    private readonly context: PricingContext,
    private readonly costs: Costs,
    private readonly options: Options,
    private readonly withControlVariates: boolean,
  ) {
    const problem = withSubsteps(context.problem, Math.min(context.problem.substeps, MOST_TRAINING_SUBSTEPS));
    const coarser = context.with({ problem });
    this.fitting = { context: coarser, costs: problem === context.problem ? costs : costsOf(coarser) };
  }

  /** The first policy, or the one on `trainingPaths` if that is given. */
  async start(): Promise<Trained> {
    const { context, costs } = this.fitting;
    const wanted = this.options.trainingPaths ?? costs.firstFitPaths;
    let paths = Math.min(wanted, costs.firstFitPaths);
    let [policy, round] = [await firstPolicy(context, paths), 0];
    while (paths < wanted) {
      paths = wanted > 32 * paths ? 8 * paths : wanted;
      policy = await refit(context, policy, paths, costs.trainingPath, ++round);
    }
    return this.assess(policy, paths, round, []);
  }

  /** Refits until the bounds are cheaper than another fit, or until more paths have stopped helping. */
  async improve(trained: Trained): Promise<Trained> {
    for (let paths = this.nextSize(trained); paths > 0; paths = this.nextSize(trained)) {
      const round = trained.round + 1;
      const policy = await refit(this.fitting.context, trained.policy, paths, this.fitting.costs.trainingPath, round);
      trained = await this.assess(policy, paths, round, [trained, ...trained.history]);
    }
    return trained;
  }

  /** The counts for the reported paths. A width that is far out of reach is not pursued to the limit. */
  plan(trained: Trained): Plan {
    const wanted = this.planAtTolerance(trained, trained);
    if (trained.pilot.paying < FEW_PAYING_PATHS) return planWithin(trained, wanted.width, SECOND, this.options);
    if (wanted.work <= WORK_LIMIT) return wanted;
    const nearGap = 1.25 * trained.gap.mean * (1 - trained.gap.noiseShare / 2);
    const work = wanted.work < 4 * WORK_LIMIT ? WORK_LIMIT : WORK_LIMIT / 10;
    return planWithin(trained, Math.max(wanted.width, nearGap), work, this.options);
  }

  private planAtTolerance({ pilot, deviation, gap }: Trained, assessment: Assessment): Plan {
    // Fixed counts set a width of their own, which more work elsewhere cannot much improve.
    const { primalPaths, dualPaths } = this.options;
    const errors = [
      primalPaths ? deviation / Math.sqrt(primalPaths) : 0,
      dualPaths && gap.dualPaths ? gapError(gap, dualPaths, surpriseOf(gap, deviation)) : 0,
    ];
    const width = Math.max(MARGIN * wantedWidth(this.context, pilot), 4.5 * Math.max(...errors));
    return planFor(assessment, width, this.options);
  }

  /** Nanoseconds for a refit, with an allowance for the start of each pass. */
  private fitWork(paths: number): number {
    const passes = passShares(this.context.problem.timeline);
    return sum(passes.map((share) => share * paths * this.fitting.costs.trainingPath + 0.03 * SECOND));
  }

  /** Paths for the next fit, or 0 if there should be none. */
  private nextSize(trained: Trained): number {
    const { trainingPaths, gap, deviation, history, pilot } = trained;
    if (this.options.trainingPaths || deviation === 0 || pilot.paying < FEW_PAYING_PATHS) return 0;
    const { work, width } = this.planAtTolerance(trained, trained);
    const mayLeap = passShares(this.context.problem.timeline).length === 1 && work > 100 * this.fitWork(trainingPaths);
    const paths = trainingPaths * (mayLeap ? 8 : 4);
    const fitWork = this.fitWork(paths);
    const hopeless = square((4 * deviation) / width) * trained.pathCost > 20 * WORK_LIMIT;
    if (fitWork > WORK_LIMIT / (hopeless ? 20 : 1.5)) return 0;

    // Pilots are noisy, so only two costly fits without progress show that the features are what is lacking.
    const stalled = history.length >= 2 && gap.mean > 0.7 * history[1].gap.mean && fitWork > 5 * SECOND;
    if (work === Infinity) return stalled && !hopeless ? 0 : paths;
    return work - this.planAtTolerance(trained, hopedFor(trained, stalled)).work > fitWork ? paths : 0;
  }

  private async assess(fitted: Input, trainingPaths: number, round: number, history: Assessment[]): Promise<Trained> {
    const policy = this.withControlVariates ? fitted : withoutControlVariates(fitted);
    const work = 0.01 * SECOND + (trainingPaths * this.fitting.costs.trainingPath) / 8;
    const [pilot, gap] = await Promise.all([
      this.pilot(policy, round, work / 2),
      this.pilotGap(policy, round, work, history[0]?.gap),
    ]);
    checkControlVariates(this.context.problem, pilot);
    const { count } = pilot.value;
    return {
      policy,
      trainingPaths,
      round,
      history,
      pilot,
      gap,
      // The allowance for larger payments than were seen fades much faster than noise, so plans leave it out.
      deviation: areFewPaying(this.context.problem, { paths: count, paying: pilot.paying })
        ? pilot.held.stdError * Math.sqrt(count)
        : Math.sqrt(varianceOf(pilot.value)),
      pathCost: (pilot.steps / count + 0.5) * this.costs.step,
      fewestPaths: Math.max(FEWEST_PATHS, Math.min((4 * FEW_PAYING_PATHS * count) / (pilot.paying + 1), count)),
    };
  }

  /** Grows while too few paths pay to show the price. */
  private async pilot(policy: Input, round: number, work: number): Promise<LowerBound> {
    const { context, costs } = this;
    const pathCost = context.problem.timeline.steps * costs.step;
    const plan = { kind: primalShard, inputs: { policy }, ruleCost: costs.rule, stage: `pilot-${round}` };
    let paths = Math.round(clamp(work / pathCost, 2048, 1 << 18));
    let pilot = await lowerBound(context, { ...plan, paths });
    while (pilot.paying < 4 * FEW_PAYING_PATHS && mayPay(context.problem) && (paths *= 4) * pathCost < SECOND) {
      pilot = await lowerBound(context, { ...plan, paths, extending: pilot });
    }
    return pilot;
  }

  private async pilotGap(policy: Input, round: number, work: number, earlier?: Gap): Promise<Gap> {
    const { context, costs } = this;
    if (!costs.hasChoice) return NO_GAP;
    const { steps } = context.problem.timeline;
    const noisy = earlier && earlier.noiseShare > 0.6 && earlier.subPaths < 16 * FIRST_SUB_PATHS;
    const subPaths = this.options.subPaths ?? (earlier?.subPaths ?? FIRST_SUB_PATHS) * (noisy ? 2 : 1);
    const pathCost = earlier?.pathCost ?? (steps + subPaths / 2) * steps * costs.step;
    const dualPaths = Math.round(clamp(work / pathCost, 48, 1 << 16));
    return measureGap(context, policy, costs, { dualPaths, subPaths, pathCost, stage: `pilot-gap-${round}` });
  }
}
