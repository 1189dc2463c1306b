// The reported bounds, on paths that had no part in fitting the policy or in the pilots.
import { LIMITS } from '../../../fields/limits.js';
import { varianceOf, Z_95, type Estimate } from '../../../numerics/moments.js';
import { SECOND } from '../../../shards/split.js';
import { atLeast, withRounding } from '../../allowances.js';
import { leastValueOf, lowerBound, type LowerBound } from '../../lower-bound.js';
import type { PricingContext } from '../../method.js';
import { BiasedControlVariates, checkControlVariates } from '../bounds/control-check.js';
import { boundOf, gapError, measureGap, poolGaps } from '../bounds/gap.js';
import { primalShard } from '../bounds/primal.js';
import { FEWEST_QUASI_PATHS, quasiBound, type QuasiBound } from '../bounds/quasi-primal.js';
import type { Costs } from './costs.js';
import { affordableError, primalPathsFor, type Plan } from './plan.js';
import { MARGIN, Training, wantedWidth, type Options, type Trained } from './training.js';
import { WorkMeter } from './work-meter.js';

export interface Bounds {
  /** Its `gap` is the reported one. */
  readonly trained: Trained;
  readonly primal: LowerBound;
  readonly lower: Estimate;
  readonly upper: Estimate;
  /** Nanoseconds by fixed rules: those spent, and those that the tolerance would take in all. */
  readonly work: number;
  workToReach(): number;
  readonly warnings: readonly string[];
}

/**
 * A pilot can miss much of the gap. Its final run then serves as a better pilot, at `most` this many times, where
 * finishing would take `saving` times the work of going back for more outer paths or another fit.
 */
const RETRIES = { most: 4, saving: 1.2 };

/** Going back needs this many times its planned work to be left, and further outer paths take at most as much. */
const OVERRUN = 2;

/**
 * A run of over `longRun` nanoseconds starts with a `share` of its plan, as the pilot may have overstated the variance.
 * Sobol's points may do far better than was expected. Less would show the variance too roughly to plan the rest by.
 */
const FIRST_PATHS = { longRun: 0.2 * SECOND, share: 0.7, shareIfQuasi: 0.4 };

/** Once many independent paths have shown the variance, a top-up aims only this far under the tolerance. */
const CLOSE_MARGIN = 0.99;

/** Each top-up of the lower bound may show a larger variance still. */
const MOST_TOP_UPS = 10;

/** The standard error that the measured gap leaves for the lower bound. */
function errorLeft({ gap, deviation, pilot, otherNoise }: Trained, width: number): number {
  const ofOnePath = Math.max(deviation, Math.sqrt(varianceOf(pilot.value)));
  return affordableError(width, gap.mean, gapError(gap, gap.dualPaths, ofOnePath), otherNoise);
}

/** Sobol's points come in whole turns, so a count between two would be rounded up past the work. */
function affordablePaths({ pathCost, fewestPaths, quasiGain = 1 }: Trained, work: number): number {
  const paths = Math.ceil(Math.min(Math.max(work / pathCost, fewestPaths), LIMITS.paths));
  return quasiGain > 1 && paths > FEWEST_QUASI_PATHS ? paths - (paths % FEWEST_QUASI_PATHS) : paths;
}

/** How many of the `expected` paths to run before the rest are planned again. */
function firstPathsOf({ pathCost, fewestPaths }: Trained, expected: number, isQuasi: boolean): number {
  if (isQuasi) return Math.max(FIRST_PATHS.shareIfQuasi * expected, FEWEST_QUASI_PATHS);
  if (expected * pathCost < FIRST_PATHS.longRun) return expected;
  return Math.min(Math.ceil(Math.max(FIRST_PATHS.share * expected, fewestPaths)), expected);
}

/** Further outer paths, as a multiple of those so far: enough to halve the gap's error. */
const OUTER_TOP_UP = 3;

/** Past this share of the width that the gap leaves, its error costs more in primal paths than outer paths would. */
const MOST_GAP_ERROR = 0.8;

/** A variance that was larger than its pilot's also raises the allowance in the gap's error, which may then leave no room. */
function isGapTooUnsure({ gap, deviation, pilot }: Trained, width: number, work: number): boolean {
  const error = gapError(gap, gap.dualPaths, Math.max(deviation, Math.sqrt(varianceOf(pilot.value))));
  const isAffordable = OUTER_TOP_UP * gap.dualPaths * gap.pathCost < work;
  return gap.mean < width && Z_95 * error > MOST_GAP_ERROR * (width - gap.mean) && isAffordable;
}

/** A gap that proves far larger than its pilot's leads to another fit, or else to more paths on the same policy. */
async function trainAndMeasureGap(
  context: PricingContext,
  costs: Costs,
  options: Options,
  training: Training,
  meter: WorkMeter,
): Promise<[Trained, Plan]> {
  let trained = await training.start();
  let measured: Trained | undefined;
  for (let attempt = 0; ; attempt++) {
    trained = await training.improve(trained);
    const plan = training.plan(trained);
    if (!costs.hasChoice) return [trained, plan];
    const stage = `dual-${attempt}`;
    const gap = await measureGap(context, trained.policy, {
      ...plan,
      ruleCost: costs.rule,
      pathCost: plan.dualPathCost,
      stage,
    });
    meter.spend(gap.dualPaths * gap.pathCost);
    // Dropping a measurement because it was large would leave the small ones, and the upper bound too low.
    trained = measured = { ...trained, gap: measured?.policy === trained.policy ? poolGaps(measured.gap, gap) : gap };
    const finishing = primalPathsFor(trained, errorLeft(trained, plan.width)) * trained.pathCost;
    const mayRetry =
      attempt < RETRIES.most && !options.primalPaths && !options.dualPaths && meter.left > OVERRUN * plan.work;
    if (!mayRetry || finishing <= RETRIES.saving * training.workToRedo(trained)) return [trained, plan];
  }
}

async function boundsWith(
  context: PricingContext,
  costs: Costs,
  options: Options,
  meter: WorkMeter,
  withControlVariates: boolean,
): Promise<Omit<Bounds, 'warnings'>> {
  const { problem } = context;
  const training = new Training(context, costs, options, meter, withControlVariates);
  const [measured, plan] = await trainAndMeasureGap(context, costs, options, training, meter);
  let trained = measured;
  const reachable = plan.width <= wantedWidth(context, trained.pilot);
  const affordable = affordablePaths(trained, meter.left);
  const planned = meter.hasBudget ? Math.min(plan.primalPaths, affordable) : plan.primalPaths;
  const most = reachable ? Math.max(planned, affordable) : planned;
  const pathsFor = (known: Trained, width: number): number => {
    const paths = primalPathsFor(known, errorLeft(known, width));
    return paths <= most ? paths : planned;
  };

  const expected = options.primalPaths ?? pathsFor(trained, plan.width);
  const isQuasi = (trained.quasiGain ?? 1) > 1 && expected >= FEWEST_QUASI_PATHS && !options.primalPaths;
  const { policy, pathCost } = trained;
  const run = (paths: number, extending?: LowerBound): Promise<LowerBound> =>
    isQuasi
      ? quasiBound(context, policy, paths, pathCost, extending as QuasiBound | undefined)
      : lowerBound(context, { kind: primalShard, inputs: { policy }, ruleCost: costs.rule, paths, extending });
  const mayTopUp = reachable && !options.primalPaths;
  let primal = await run(mayTopUp ? firstPathsOf(trained, expected, isQuasi) : expected);
  const primalWork = primal.value.count * pathCost;
  const forOuterPaths = Math.min(OVERRUN * (meter.spent + primalWork), (meter.left - primalWork) / OVERRUN);
  // Heavy tails can hide from a pilot. Adding paths for the variance alone moves the mean by O(1 / paths).
  for (let topUp = 0; topUp < MOST_TOP_UPS && mayTopUp; topUp++) {
    const wanted = wantedWidth(context, primal);
    const width = (isQuasi ? MARGIN : CLOSE_MARGIN) * wanted;
    const seen = { deviation: primal.held.stdError * Math.sqrt(primal.value.count), pilot: primal, quasiGain: 1 };
    if (!options.dualPaths && isGapTooUnsure({ ...trained, ...seen }, width, forOuterPaths)) {
      const { dualPaths } = trained.gap;
      const further = {
        ...trained.gap,
        dualPaths: OUTER_TOP_UP * dualPaths,
        ruleCost: costs.rule,
        stage: `dual-top-up-${topUp}`,
      };
      const gap = await measureGap(context, policy, further);
      meter.spend(gap.dualPaths * gap.pathCost);
      trained = { ...trained, gap: poolGaps(trained.gap, gap) };
      continue;
    }
    const known = { ...trained, ...seen };
    if (pathsFor(known, wanted) <= primal.value.count) break;
    primal = await run(Math.max(pathsFor(known, width), primal.value.count + 1), primal);
  }

  meter.spend(primal.value.count * trained.pathCost);
  checkControlVariates(problem, primal);
  const deviation = Math.max(primal.held.stdError * Math.sqrt(primal.value.count), Math.sqrt(varianceOf(primal.value)));
  const [below, above] = (['issuer', 'holder'] as const).map((side) =>
    boundOf(side, primal.held, trained.gap, deviation),
  );
  const least = leastValueOf(problem, primal);
  const paying = primal.paying / primal.value.count;
  const isExact = primal.rewardToday > 0 && above.value + Z_95 * above.stdError <= primal.rewardToday;
  return {
    trained,
    primal,
    work: meter.spent,
    workToReach: () => training.workToReach({ ...trained, deviation }),
    lower: trained.gap.sides.issuer
      ? withRounding(problem, atLeast(least, below, -1), undefined, paying)
      : primal.lower,
    upper: withRounding(problem, atLeast(least, above, 1), isExact ? 0 : undefined, isExact ? 1 : paying),
  };
}

export async function findBounds(context: PricingContext, costs: Costs, options: Options): Promise<Bounds> {
  const meter = new WorkMeter(context);
  try {
    return { ...(await boundsWith(context, costs, options, meter, true)), warnings: [] };
  } catch (error) {
    if (!(error instanceof BiasedControlVariates)) throw error;
    return { ...(await boundsWith(context, costs, options, meter, false)), warnings: [error.message] };
  }
}
