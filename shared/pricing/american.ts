// Continuous exercise from Bermudan grids. A grid of N dates falls short by about c / Nᵖ, where p is 1 for most payoffs
// and ½ where exercise hangs on a ridge, as for a put on the maximum. Coarse grids, where the shortfall stands well
// clear of the noise, give c and p; the reported grid is then chosen fine enough for the tolerance.
import { DEFAULT_DATES } from '../contracts/option/dates.js';
import { intervalOf, priceFloor } from '../methods/interval.js';
import type { MethodDefinition, Pricing, PricingContext } from '../methods/method.js';
import { regression } from '../methods/regression/index.js';
import { clamp, log, pow, tabulate } from '../numerics/elementary.js';
import { combineErrors } from '../numerics/moments.js';
import { resolveProblem, withContract, optionOf } from '../problem/problem.js';
import { priceInSteps } from './stepping/index.js';

/** A grid's price, and half the width of its interval. */
interface Rung {
  readonly periods: number;
  readonly price: number;
  readonly halfWidth: number;
}

/** What the finest rung still lacks, and how fast that shrinks with more dates: at best guess, and at worst. */
interface Shortfall {
  readonly finest: Rung;
  readonly likely: { readonly size: number; readonly order: number };
  readonly worst: { readonly size: number; readonly order: number };
}

/** Each rung has four times the dates of the last. */
const LADDER = [2, 8, 32, 128];

/** The ladder chooses the grid, which must not change with the study's seed. No study has this one, as it is not whole. */
const LADDER_SEED = 0.5;

/** Room for a shortfall that does not quite follow its law. */
const SAFETY = 1.25;

/** The share of the tolerance that the shortfall may take. */
const SHORTFALL_SHARE = 0.6;

/** The law is only as sure as the coarse rungs are, and they are cheap. */
function toleranceShare(periods: number): number {
  return Math.min(Math.sqrt(periods / 100) + 0.1, 1);
}

/** Rungs leave out exercise today, whose reward would hide the shortfall of an option near its boundary. */
async function priceRung(context: PricingContext, periods: number): Promise<Rung> {
  const tolerance = context.tolerance * toleranceShare(periods);
  const [{ model }, contract] = [context.problem.spec, optionOf(context.problem)];
  const { maturity, firstExercise = 0 } = contract;
  const times = tabulate(periods + 1, (i) => maturity - (maturity - firstExercise) * (1 - i / periods));
  // An average must be taken as finely on every rung, or its own error would pass for the shortfall.
  const fine = context.problem.contract.pathDependent
    ? { maxStep: Math.min(model.maxStep ?? Infinity, maturity / DEFAULT_DATES) }
    : {};
  const problem = resolveProblem({
    model: { ...model, ...fine },
    contract: { ...contract, exercise: 'bermudan', dates: times.filter((time) => time > 0) },
  });
  const {
    price,
    lower,
    upper = lower,
  } = await regression.price(context.with({ problem, tolerance, seed: LADDER_SEED, greeks: false }), {
    type: 'regression',
  });
  const [low, high] = intervalOf(lower, upper);
  return { periods, price, halfWidth: (high - low) / 2 };
}

function shortfallOf(rungs: readonly Rung[]): Shortfall {
  const gains = rungs.slice(1).map((rung, i) => ({
    size: rung.price - rungs[i].price,
    noise: combineErrors(rung.halfWidth, rungs[i].halfWidth),
  }));
  const growthAt = (i: number, margin: number): number => {
    const [earlier, later] = [gains[i - 1], gains[i]];
    const ratio = (later.size + margin * later.noise) / Math.max(earlier.size - margin * earlier.noise, 0);
    return Number.isNaN(ratio) ? 1 : ratio;
  };
  const last = gains.length - 1;
  /** What is left after the last gain, if each further one is `ratio` times the one before. */
  const law = (ratio: number, margin: number): Shortfall['likely'] => {
    const bounded = clamp(ratio, 1 / 4, 1 / 2);
    const lastGain = Math.max(gains[last].size + margin * gains[last].noise, 0);
    return { size: (lastGain * bounded) / (1 - bounded), order: -log(bounded) / log(4) };
  };
  // With the noise against it, each ratio is an upper limit, so the least of them holds. The best guess is the last.
  const worst = law(Math.min(...tabulate(last, (i) => growthAt(i + 1, 1))), 1);
  const likely = law(growthAt(last, 0), 0);
  return {
    finest: rungs[rungs.length - 1],
    likely: { size: Math.min(likely.size, worst.size), order: Math.max(likely.order, worst.order) },
    worst: { ...worst, size: SAFETY * worst.size },
  };
}

/** Periods in the time when exercise is allowed that bring the worst shortfall within its share of the tolerance. */
function periodsNeeded({ finest, worst }: Shortfall, tolerance: number, scale: number): number {
  const excess = worst.size / (SHORTFALL_SHARE * tolerance * (scale + worst.size)) || 1;
  return finest.periods * pow(Math.max(excess, 1), 1 / worst.order);
}

/** The finest grid that is chosen unasked; the upper bound's work grows with its square. */
function mostDates({ problem, tolerance }: PricingContext): number {
  return clamp(Math.round(60 / Math.sqrt(problem.stepCost * tolerance)), DEFAULT_DATES, 2000);
}

/** The next of 32, 48, 64, 96, ..., so that neighbouring points of a sweep mostly share their grid. */
function roundedUp(dates: number): number {
  let grid = 32;
  while (1.5 * grid < dates) grid *= 2;
  return grid >= dates ? grid : 1.5 * grid;
}

/** What continuous exercise adds to a grid's price, and the most that it may add to the grid's upper limit. */
function extrapolate(
  { finest, likely, worst }: Shortfall,
  grid: Pricing,
  periods: number,
): { correction: number; allowance: number } {
  const exercisesToday = grid.diagnostics.exercise?.times[0] === 0 && grid.diagnostics.exercise.probabilities[0] === 1;
  if (periods >= finest.periods && !exercisesToday) {
    const remaining = ({ size, order }: Shortfall['worst']): number => size * pow(finest.periods / periods, order);
    return { correction: remaining(likely), allowance: remaining(worst) };
  }
  const gain = finest.price + likely.size - grid.price;
  const allowance = Math.max(finest.price + finest.halfWidth + worst.size - grid.price, 0);
  // Today's reward stands unless holding on is clearly worth more.
  const uncertainty = exercisesToday ? finest.halfWidth + worst.size - likely.size : 0;
  return { correction: gain > uncertainty ? gain : 0, allowance };
}

/** Prices an American contract on a grid of dates by any method, and extrapolates to continuous exercise. */
export async function priceAmerican(
  context: PricingContext,
  method: MethodDefinition,
  options: { type: string },
): Promise<Pricing> {
  const { problem, tolerance } = context;
  const { maturity, firstExercise = 0, dates: given } = optionOf(problem);
  const openShare = 1 - firstExercise / maturity;
  if (openShare < 1e-6) return priceInSteps(context, method, options);

  // A coarse grid may be nearly worthless, and a small price known only roughly. The other rungs need be no surer
  // than this one, so all are measured against its price, or the price that its width would be fit for.
  const guide = await priceRung(context, LADDER[2]);
  const fitFor = (2 * guide.halfWidth) / (tolerance * toleranceShare(guide.periods));
  const scale = Math.max(guide.price, fitFor, priceFloor(context));
  const ladder = context.with({ leastPrice: scale });
  const rungs = [...(await Promise.all(LADDER.slice(0, 2).map((periods) => priceRung(ladder, periods)))), guide];
  const chooses = given === undefined && method === regression;
  const datesFor = (shortfall: Shortfall): number =>
    chooses
      ? roundedUp(Math.min(periodsNeeded(shortfall, tolerance, scale) / openShare, mostDates(context)))
      : ((given as number) ?? DEFAULT_DATES);
  if (datesFor(shortfallOf(rungs)) * openShare >= 2 * LADDER[3]) rungs.push(await priceRung(ladder, LADDER[3]));
  const shortfall = shortfallOf(rungs);
  const dates = datesFor(shortfall);

  const { worst, finest } = shortfall;
  const taken = (worst.size * pow(finest.periods / (dates * openShare), worst.order)) / scale || 0;
  // Where the shortfall alone passes the tolerance, a grid priced far more finely than it would be wasted work.
  const own = Math.max(tolerance - taken, (1 - SHORTFALL_SHARE) * tolerance, Math.min(taken / 2, 1));
  const grid = await priceInSteps(
    context.with({ problem: withContract(problem, { dates }), tolerance: own }),
    method,
    options,
  );
  const { correction, allowance } = extrapolate(shortfall, grid, dates * openShare);
  const price = grid.price + correction;
  const interval = grid.upper && intervalOf(grid.lower, grid.upper);
  const warnings = [...grid.warnings];
  if (interval) interval[1] += allowance;
  if (
    allowance > SHORTFALL_SHARE * tolerance * Math.max(price, scale) &&
    (!interval || interval[1] - interval[0] > 1.05 * tolerance * price)
  ) {
    warnings.push(
      `Continuous exercise may add up to ${allowance.toPrecision(2)} to the grid of ${dates} dates, which is beyond the tolerance; give more dates.`,
    );
  }
  return {
    ...grid,
    price,
    interval,
    warnings,
    diagnostics: { ...grid.diagnostics, american: { dates, correction, allowance } },
  };
}
