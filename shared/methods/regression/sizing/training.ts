// Fits a policy, tries it on pilot paths, and fits again on more paths for as long as that saves work overall.
import { clamp, square, sum } from '../../../numerics/elementary.js';
import { withSubsteps } from '../../../problem/problem.js';
import type { Input } from '../../../shards/shard.js';
import { SECOND } from '../../../shards/split.js';
import { FEW_PAYING_PATHS } from '../../allowances.js';
import { priceFloor } from '../../interval.js';
import type { LowerBound } from '../../lower-bound.js';
import type { FittedPolicy, PricingContext } from '../../method.js';
import { withoutControlVariates } from '../bounds/control-check.js';
import { gapError } from '../bounds/gap.js';
import { firstPolicy } from '../fit/first-fit.js';
import { passShares, refit } from '../fit/refit.js';
import { costsOf, type Costs } from './costs.js';
import { assess, sharpenGap } from './pilots.js';
import { planFor, planWithin, type Assessment, type Counts, type Plan } from './plan.js';
import { WORK_LIMIT, type WorkMeter } from './work-meter.js';

export type Options = Partial<Counts> & { readonly trainingPaths?: number };

/** Plans aim this far under the tolerance, since pilots know a variance only roughly. */
export const MARGIN = 0.96;

/** A policy hardly depends on the error of the steps, so it is fitted on no more substeps than this. */
const MOST_TRAINING_SUBSTEPS = 2;

/** Standard errors by which today's reward must pass the value of holding for the choice to be clear. */
const CLEAR_CHOICE = 3;

/** An interval is about this many of its bounds' standard errors wide, without a gap and with a small one. */
const ERRORS_IN_WIDTH = { withoutGap: 4, withGap: 4.5 };

/**
 * Each fit has `usual` times the paths of the last: less would repeat work, and more overshoot. It may `leap` where the
 * bounds would take `leapIf` times the last fit's work. On the way to given `trainingPaths`, fits leap until those are
 * within `lastLeap`.
 */
const GROWTH = { usual: 4, leap: 8, leapIf: 100, lastLeap: 32 };

/** The start of each pass of a fit: drawing its cells, and solving them. */
const PASS_OVERHEAD = 0.03 * SECOND;

/** What one more fit is hoped to leave of the gap, and of the standard deviation: the root of the last fit's share. */
const HOPE = { gap: 0.55, firstDeviation: 0.85, leastDeviation: 0.7, mostDeviation: 0.99 };

/** A forecast that rests on more fits than this says nothing. */
const MOST_HOPED_FITS = 8;

/** Pilots are noisy, so only two fits of this work that leave this share of the gap show that features are lacking. */
const STALLED = { work: 5 * SECOND, gapLeft: 0.7 };

/** The largest fit, where the tolerance is within `HOPELESS_WORK` for the lower bound alone, and where it is not. */
const MOST_FIT_WORK = { usually: WORK_LIMIT / 1.5, ifHopeless: WORK_LIMIT / 20 };
const HOPELESS_WORK = 20 * WORK_LIMIT;

/** A width that takes more than `within` is not pursued to the limit: the bounds then get `work`, and come near the gap. */
const OUT_OF_REACH = { within: 4 * WORK_LIMIT, work: WORK_LIMIT / 10, widthPerGap: 1.25 };

/** Where next to no path pays, more work would show little more. */
const WORK_IF_WORTHLESS = SECOND;

/** A policy, and what is known of it. */
export interface Trained extends Assessment, FittedPolicy {
  readonly pilot: LowerBound;
  /** The assessments of earlier rounds, latest first. */
  readonly history: readonly Assessment[];
}

/** The width that the tolerance asks of the value of not exercising today. */
export function wantedWidth(context: PricingContext, { held, rewardToday }: LowerBound): number {
  const price = Math.max(Math.abs(held.value) - held.stdError, rewardToday, priceFloor(context));
  // If today's reward is clearly more, it is enough to show that.
  const lead = rewardToday > 0 ? rewardToday - held.value - CLEAR_CHOICE * held.stdError : 0;
  return Math.max(context.tolerance * price, lead);
}

/** Only a fit on substeps learns the control variate for what an average does between the ends of a step. */
export function trainingSubstepsOf({ problem, roughSubsteps = Infinity }: PricingContext): number {
  return Math.min(problem.contract.averagesContinuously ? Infinity : roughSubsteps, MOST_TRAINING_SUBSTEPS);
}

/** What another fit is expected to bring. */
function hopedFor(trained: Trained, hasStalled: boolean): Assessment {
  const { gap, deviation, history } = trained;
  const gapLeft = hasStalled ? 1 : HOPE.gap;
  const deviationLeft =
    history.length > 0
      ? clamp(Math.sqrt(deviation / history[0].deviation), HOPE.leastDeviation, HOPE.mostDeviation)
      : HOPE.firstDeviation;
  return {
    ...trained,
    deviation: deviation * deviationLeft,
    gap: { ...gap, mean: gap.mean * gapLeft, variance: gap.variance * gapLeft, pathCost: gap.pathCost * deviationLeft },
  };
}

export class Training {
  /** What the fits run in. */
  private readonly fitting: { readonly context: PricingContext; readonly costs: Costs };

  constructor(
    private readonly context: PricingContext,
    private readonly costs: Costs,
    private readonly options: Options,
    private readonly meter: WorkMeter,
    private readonly withControlVariates: boolean,
  ) {
    const problem = withSubsteps(context.problem, Math.min(context.problem.substeps, trainingSubstepsOf(context)));
    const coarser = context.with({ problem });
    this.fitting = { context: coarser, costs: problem === context.problem ? costs : costsOf(coarser) };
  }

  /** The first policy, or the one on `trainingPaths` if that is given. */
  async start(): Promise<Trained> {
    const { context, costs } = this.fitting;
    const { fitted } = context;
    if (fitted && !this.options.trainingPaths) {
      this.meter.spend(fitted.trainingPaths * costs.trainingPath);
      return this.tryOut(fitted.policy, fitted.trainingPaths, fitted.round, []);
    }
    const wanted = this.options.trainingPaths ?? costs.firstFitPaths;
    let paths = Math.min(wanted, costs.firstFitPaths);
    let [policy, round] = [await firstPolicy(context, paths), 0];
    this.meter.spend(paths * costs.trainingPath);
    while (paths < wanted) {
      paths = wanted > GROWTH.lastLeap * paths ? GROWTH.leap * paths : wanted;
      policy = await refit(context, policy, paths, costs.trainingPath, ++round);
      this.meter.spend(this.fitWork(paths));
    }
    return this.tryOut(policy, paths, round, []);
  }

  /** Refits until the bounds are cheaper than another fit, or until more paths have stopped helping. */
  async improve(trained: Trained): Promise<Trained> {
    const { context, costs } = this.fitting;
    for (let paths = this.nextSize(trained); paths > 0; paths = this.nextSize(trained)) {
      const gap = await sharpenGap(this.context, this.costs, trained, trained.gap, this.fitWork(paths));
      if (gap) {
        this.meter.spend((gap.dualPaths - trained.gap.dualPaths) * gap.pathCost);
        trained = { ...trained, gap };
        continue;
      }
      const round = trained.round + 1;
      const policy = await refit(context, trained.policy, paths, costs.trainingPath, round);
      this.meter.spend(this.fitWork(paths));
      trained = await this.tryOut(policy, paths, round, [trained, ...trained.history]);
    }
    return trained;
  }

  /** The counts for the reported paths. */
  plan(trained: Trained): Plan {
    const { pilot, gap } = trained;
    const wanted = this.planAtTolerance(trained, trained);
    const { left, hasBudget } = this.meter;
    if (pilot.paying < FEW_PAYING_PATHS)
      return planWithin(trained, wanted.width, Math.min(WORK_IF_WORTHLESS, left), this.options);
    if (wanted.work <= left) return wanted;
    // More inner paths take away about half of the noise in the gap.
    const nearGap = OUT_OF_REACH.widthPerGap * gap.mean * (1 - gap.noiseShare / 2);
    const work = hasBudget || wanted.work < OUT_OF_REACH.within ? left : OUT_OF_REACH.work;
    return planWithin(trained, Math.max(wanted.width, nearGap), work, this.options);
  }

  /** Nanoseconds for both bounds on fresh paths, after another fit if that would save work. */
  workToRedo(trained: Trained): number {
    const paths = this.nextSize(trained);
    if (paths === 0) return this.plan(trained).work;
    const hoped = this.planAtTolerance(trained, hopedFor(trained, false)).work;
    return this.fitWork(paths) + (hoped < Infinity ? hoped : 0);
  }

  /** Nanoseconds to reach the tolerance from the start, if further fits bring what is hoped; infinite if none would. */
  workToReach(trained: Trained): number {
    const width = MARGIN * wantedWidth(this.context, trained.pilot);
    let [hoped, fitting, least] = [trained, this.fitWork(trained.trainingPaths), Infinity];
    for (let fits = 0; fits <= MOST_HOPED_FITS; fits++) {
      least = Math.min(least, fitting + planFor(hoped, width, {}).work);
      hoped = { ...hoped, ...hopedFor(hoped, false), trainingPaths: GROWTH.usual * hoped.trainingPaths };
      fitting += this.fitWork(hoped.trainingPaths);
    }
    return least;
  }

  private planAtTolerance({ pilot, deviation, gap }: Trained, assessment: Assessment): Plan {
    // Fixed counts set a width of their own, which more work elsewhere cannot much improve.
    const { primalPaths, dualPaths } = this.options;
    const fixedError = Math.max(
      primalPaths ? deviation / Math.sqrt(primalPaths) : 0,
      dualPaths && gap.dualPaths ? gapError(gap, dualPaths, deviation) : 0,
    );
    const width = Math.max(MARGIN * wantedWidth(this.context, pilot), ERRORS_IN_WIDTH.withGap * fixedError);
    return planFor(assessment, width, this.options);
  }

  /** Nanoseconds for a refit. */
  private fitWork(paths: number): number {
    const passes = passShares(this.context.problem.timeline);
    return sum(passes.map((share) => share * paths * this.fitting.costs.trainingPath + PASS_OVERHEAD));
  }

  /** Paths for the next fit, or 0 if there should be none. */
  private nextSize(trained: Trained): number {
    const { trainingPaths, gap, deviation, history, pilot } = trained;
    if (this.options.trainingPaths || deviation === 0 || pilot.paying < FEW_PAYING_PATHS) return 0;
    const { work, width } = this.planAtTolerance(trained, trained);
    const hasOnePass = passShares(this.context.problem.timeline).length === 1;
    const mayLeap = hasOnePass && !this.meter.hasBudget && work > GROWTH.leapIf * this.fitWork(trainingPaths);
    const paths = trainingPaths * (mayLeap ? GROWTH.leap : GROWTH.usual);
    const fitWork = this.fitWork(paths);
    const isHopeless = square((ERRORS_IN_WIDTH.withoutGap * deviation) / width) * trained.pathCost > HOPELESS_WORK;
    if (fitWork > this.meter.leftForFit(isHopeless ? MOST_FIT_WORK.ifHopeless : MOST_FIT_WORK.usually)) return 0;

    const hasStalled =
      history.length >= 2 && gap.mean > STALLED.gapLeft * history[1].gap.mean && fitWork > STALLED.work;
    if (work === Infinity) return hasStalled && !isHopeless ? 0 : paths;
    const saving = work - this.planAtTolerance(trained, hopedFor(trained, hasStalled)).work;
    return saving > fitWork ? paths : 0;
  }

  private async tryOut(fitted: Input, trainingPaths: number, round: number, history: Assessment[]): Promise<Trained> {
    const policy = this.withControlVariates ? fitted : withoutControlVariates(fitted);
    const fitWork = trainingPaths * this.fitting.costs.trainingPath;
    const plan = { round, fitWork, subPaths: this.options.subPaths, earlierGap: history[0]?.gap };
    const found = await assess(this.context, this.costs, policy, plan);
    this.meter.spend(found.pilot.steps * this.costs.step + found.gap.dualPaths * found.gap.pathCost);
    return { policy, trainingPaths, round, history, ...found };
  }
}
