// Prices one ladder's grid, and measures what continuous exercise adds to it.
import { intervalOf, priceFloor } from '../../../methods/interval.js';
import type { Pricing, PricingContext } from '../../../methods/method.js';
import { regression } from '../../../methods/regression/index.js';
import { WORK_LIMIT } from '../../../methods/regression/sizing/work-meter.js';
import { Z_95, type Estimate } from '../../../numerics/moments.js';
import { withSubsteps } from '../../../problem/problem.js';
import type { Input } from '../../../shards/shard.js';
import { SECOND } from '../../../shards/split.js';
import { priceInSteps } from '../../stepping/index.js';
import { onGrid } from '../grid.js';
import { allowedWidth, shareOfBudget, type Corrected, type GridPricer, type Shortfall } from '../route.js';
import type { Ladder } from './ladder.js';
import { SMOOTH } from './laws.js';
import { measure, type Measured } from './measure.js';
import { opinionOf, type Opinion } from './opinion.js';
import type { Plan } from './plan.js';

/** The ladder's paths may take this share of the limit on work, and beyond the `least` this many times the bounds' work. */
const LADDER_WORK = { ofLimit: 0.2, ofBounds: 2, least: SECOND };

const BUDGET_SHARES = { grid: 0.5, anchor: 0.25, ladder: 0.15 };

/** The nested grids' fits, the ladder's paths and any coupled ones add about half to the work of the anchor. */
const WORK_PER_ANCHOR = 1.5;

/** The finest policy loses about this much more than the nested ones do, at most, as a share of its duality gap. */
const EXCESS_LOSS = 0.5;

/** Near today's boundary the anchor's width, its gap and the ladder's noise all add whole, so it gets this share of the plan's. */
const ANCHOR_WIDTH = 0.7;

/**
 * Continuous exercise begins 0.58 standard deviations of a period beyond a grid's, where 72% of the paths stop on the
 * first date. Beyond that, today's reward leads the value of holding by all of the extrapolation. Both have room here.
 */
const TODAY = { leastChance: 0.95, leastLead: 0.5 };

const NO_SHORTFALL: Shortfall = { likely: 0, least: 0, most: 0, stdError: 0 };

/** The pricing of a ladder's finest grid by regression, with a policy for holding on. */
type Anchor = Pricing & { readonly upper: Estimate; readonly exerciseRule: { readonly policy: Input } };

export interface Attempt {
  readonly opinion: Opinion;
  readonly measured: Measured;
  /** Nanoseconds that it took, roughly. */
  readonly work: number;
  /** With a dissent, the shortfall reaches to that opinion too. */
  corrected(dissent?: Opinion): Corrected;
}

/** Without today's date, whose reward would hide the value of holding. */
async function priceAnchor(context: PricingContext, grid: readonly number[], plan: Plan): Promise<Anchor> {
  const leastPrice = Math.max(plan.price, priceFloor(context));
  const own = context.with({
    ...shareOfBudget(context, BUDGET_SHARES.anchor),
    problem: onGrid(context.problem, grid[0] === 0 ? grid.slice(1) : grid),
    tolerance: (ANCHOR_WIDTH * plan.boundsWidth) / leastPrice || context.tolerance,
    leastPrice,
  });
  return (await priceInSteps(own, regression, { type: 'regression' })) as Anchor;
}

/**
 * Where exercising today is best, holding on for one period tends to today's reward from below, and an extrapolation
 * would pass it by its own error. For a smooth payoff that case shows itself: the policy stops as soon as it may.
 */
function isTodayBest({ upper, diagnostics }: Anchor, { rewardToday, drops }: Measured): boolean {
  const { times = [], probabilities = [] } = diagnostics.exercise ?? {};
  const lead = rewardToday - (upper.value + Z_95 * upper.stdError);
  const stopsAtOnce = probabilities[times.findIndex((time) => time > 0)] >= TODAY.leastChance;
  return rewardToday > 0 && stopsAtOnce && lead >= TODAY.leastLead * Math.max(drops.extrapolated, 0);
}

/**
 * What continuous exercise adds to the reported grid, if holding on is worth `held` on the finest. Either may be
 * exercised today instead, so the shortfall grows with `held`, and its limits are those at the anchor's two ends.
 */
function shortfallOf(anchor: Anchor, measured: Measured, dissent?: Opinion): Shortfall {
  const { rewardToday, drop, beyond, stdError, policyWeight } = measured;
  const { lower, upper, price } = anchor;
  const today = rewardToday > 0 ? rewardToday : -Infinity;
  const gainAt = (held: number, extra: number): number =>
    Math.max(Math.max(today, held + beyond.likely + extra) - Math.max(today, held - drop), 0);
  const [low, high] = intervalOf(lower, upper);
  const mostExtra = beyond.above + EXCESS_LOSS * policyWeight * (upper.value - lower.value);
  const beyondOwn = (value = -Infinity): number => Math.max(value - price - beyond.likely, 0);
  const excess = { likely: beyondOwn(dissent?.likely), most: beyondOwn(dissent?.most) };
  return {
    likely: gainAt(price, excess.likely / 2),
    least: Math.min(gainAt(low, -beyond.below), gainAt(price, 0)),
    most: Math.max(gainAt(high, mostExtra), gainAt(price, excess.most)),
    stdError,
  };
}

export async function attempt(
  context: PricingContext,
  pricer: GridPricer,
  ladder: Ladder,
  plan: Plan,
): Promise<Attempt> {
  const [finest] = ladder.grids;
  const grid = ladder.reported ?? finest;
  const wanted = plan.boundsWidth / allowedWidth(context, plan.price) || 1;
  const pricing = await pricer.price(grid, {
    tolerance: context.tolerance * wanted,
    otherNoise: ladder.law.noiseShare,
    ...shareOfBudget(context, BUDGET_SHARES.grid),
  });
  const isAnchor = pricer.isRegression && !ladder.reported && pricing.exerciseRule?.policy !== undefined;
  const anchor = isAnchor ? (pricing as Anchor) : await priceAnchor(context, finest, plan);

  const { problem, policy, work } = anchor.exerciseRule;
  const measured = await measure(
    context,
    ladder,
    { problem: withSubsteps(problem, context.problem.substeps), policy },
    {
      trainingPaths: anchor.diagnostics.trainingPaths as number,
      stdError: ladder.law.noiseShare * plan.boundsWidth,
      work: Math.min(
        LADDER_WORK.ofLimit * WORK_LIMIT,
        LADDER_WORK.ofBounds * work + LADDER_WORK.least,
        BUDGET_SHARES.ladder * (context.budget ?? Infinity),
      ),
    },
  );
  const isToday = ladder.law === SMOOTH && isTodayBest(anchor, measured);
  return {
    opinion: opinionOf({ value: anchor.price, stdError: anchor.lower.stdError }, measured),
    measured,
    work: WORK_PER_ANCHOR * work,
    corrected: (dissent) => ({
      grid,
      pricing,
      shortfall: isToday ? NO_SHORTFALL : shortfallOf(anchor, measured, dissent),
    }),
  };
}
