// The route for a ridge that is exercised within days. Dates must crowd at the start to catch that, and on a plain grid
// the sparse later ones then lose so much that a policy never waits for them, on any rung of a ladder. With a Brownian
// bridge to the ridge a period loses next to nothing, however long it is.
import { priceFloor } from '../../../methods/interval.js';
import type { ExerciseRule, Pricing, PricingContext } from '../../../methods/method.js';
import { regression } from '../../../methods/regression/index.js';
import { square } from '../../../numerics/elementary.js';
import { resolveProblem, type Problem } from '../../../problem/problem.js';
import { hasRidge } from '../../../problem/ridge.js';
import { priceInSteps } from '../../stepping/index.js';
import { isAffordable, needOfGrid, roughBudgetOf } from '../affordable.js';
import { isCrowded, type Clock } from '../clock.js';
import { correct, missesTolerance } from '../correct.js';
import { exerciseGrid, onGrid } from '../grid.js';
import { pilotValue } from '../policies.js';
import { allowedWidth, shareOfBudget, type BudgetShare, type Corrected, type GridPricer } from '../route.js';
import { holdingOf, leastMarginsOf, marginsOf, shortfallOf, slowHindsightOf, type Pair } from './hindsight.js';

/** The finer grid's `choices` of periods, of which the first is tried first. The coarser has `ratio` times fewer. */
const PERIODS = { choices: [32, 48, 64, 96, 128, 192, 256], ratio: 4 };

/** The share of the width that the margins `usually` take, and at `most`. Finer grids cost more than narrower bounds. */
const MARGIN_SHARE = { usually: 0.4, most: 0.6 };

/** Of the width that the margins leave, the finer grid's first. Both enter the interval, that one with a weight over 1. */
const BOUNDS_SHARES = [0.55, 0.7];

/** A ladder is no worse than margins that span this share of the price. */
const WIDEST_MARGINS = 0.01;

const BUDGET_SHARE_OF_A_GRID = 0.15;

/** Where no affordable grid would meet the tolerance, a finer one than takes this share of the limit only delays the warning. */
const SHARE_IF_OUT_OF_REACH = 1 / 8;

/** On more, the bridge's three pricings take several times as long as a ladder. */
const MOST_ASSETS = 10;

export function suitsBridge(problem: Problem, clock: Clock): boolean {
  return hasRidge(problem) && problem.model.assets <= MOST_ASSETS && isCrowded(problem, clock);
}

/** The grid of `periods`, and the coarser one in it. */
function nestedGrids(problem: Problem, clock: Clock, periods: number): number[][] {
  return [PERIODS.ratio, 1].map((pieces) => exerciseGrid(problem, periods / PERIODS.ratio, pieces, clock));
}

const budgetOfGrid = (context: PricingContext): BudgetShare =>
  shareOfBudget(context.with({ budget: roughBudgetOf(context) }), BUDGET_SHARE_OF_A_GRID);

const withBridge = ({ spec }: Problem): Problem => resolveProblem({ ...spec, bridgesRidge: true });

function priceBridged(context: PricingContext, grid: readonly number[], tolerance: number): Promise<Pricing> {
  const own = context.with({
    problem: withBridge(onGrid(context.problem, grid)),
    tolerance,
    ...budgetOfGrid(context),
  });
  return priceInSteps(own, regression, { type: 'regression' });
}

/** The share of the price that the margins on two nested grids take at least, by pilots. */
async function pilotMargins(context: PricingContext, grids: readonly number[][]): Promise<number> {
  const own = context.with({ problem: withBridge(context.problem) });
  const [fine, coarse] = await Promise.all(grids.map((grid) => pilotValue(own, grid, 'pilot-bridge')));
  return leastMarginsOf(fine.held, coarse.held) / Math.max(fine.lower.value, priceFloor(context));
}

/** The finer grid's periods, given the share of the width that the margins would take with each choice. */
function choosePeriods(context: PricingContext, shareAt: (periods: number) => number): number {
  const affordable = (share?: number): number[] =>
    PERIODS.choices.filter((periods, i) => i === 0 || isAffordable(context, periods, share));
  const cheap = affordable(SHARE_IF_OUT_OF_REACH);
  const finest = Math.max(...cheap);
  return (
    cheap.find((periods) => shareAt(periods) <= MARGIN_SHARE.usually) ??
    affordable().find((periods) => periods >= finest && shareAt(periods) <= MARGIN_SHARE.most) ??
    finest
  );
}

interface Attempt {
  readonly corrected: Corrected;
  readonly pair: Pair;
  /** The finer grid's periods, the share of the tolerance that its bounds had, and their nanoseconds. */
  readonly periods: number;
  readonly share: number;
  readonly work: number;
}

/** The least budget for an attempt on other `periods` whose bounds have another `share`. */
function budgetAfter(earlier: Attempt, periods: number, share: number): number {
  return (earlier.work * (periods / earlier.periods) * square(earlier.share / share)) / BUDGET_SHARE_OF_A_GRID;
}

/** Nothing where hindsight adds so much that a ladder would do as well. */
export async function byBridge(
  context: PricingContext,
  pricer: GridPricer,
  clock: Clock,
): Promise<Corrected | undefined> {
  const { problem, tolerance } = context;
  const [first] = PERIODS.choices;
  const firstGrids = nestedGrids(problem, clock, first);
  const [grid] = firstGrids;
  const [plain, foreseen] = await Promise.all([
    pricer.price(grid, { tolerance, ...budgetOfGrid(context) }),
    pilotMargins(context, firstGrids),
  ]);

  /** `share` is what the margins leave of the tolerance. */
  async function attempt(periods: number, share: number, slow?: number): Promise<Attempt> {
    const grids = nestedGrids(problem, clock, periods);
    const pricings = await Promise.all(
      grids.map((own, i) => priceBridged(context, own, BOUNDS_SHARES[i] * share * tolerance)),
    );
    const [fine, coarse] = pricings.map(holdingOf);
    const pair = { fine, coarse, slow: slow ?? slowHindsightOf(fine, plain) };
    const warnings = [...plain.warnings, ...pricings[0].warnings];
    const widthWarnings = [plain, pricings[0]].flatMap((own) => own.widthWarnings ?? []);
    const corrected = { grid, pricing: { ...plain, warnings, widthWarnings }, shortfall: shortfallOf(plain, pair) };
    return { corrected, pair, periods, share, work: (pricings[0].exerciseRule as ExerciseRule).work };
  }

  // Where the first grids cannot meet the tolerance, their bounds need only show how far off it is.
  const { corrected: atFirst, pair } = await attempt(first, Math.max(foreseen / tolerance, 1));
  const found = correct(problem, atFirst);
  if (!missesTolerance(context, found)) return atFirst;

  const marginsAt = (periods: number): number => marginsOf(pair, periods / first);
  const shareAt = (periods: number): number => marginsAt(periods) / allowedWidth(context, found.price);
  const periods = choosePeriods(context, shareAt);
  const reaches = (own: number): boolean => shareAt(own) <= MARGIN_SHARE.most;
  const isReachable = reaches(periods);
  if (!isReachable && marginsAt(periods) > WIDEST_MARGINS * found.price) return undefined;
  const share = isReachable ? 1 - shareAt(periods) : shareAt(periods);
  const last = await attempt(periods, share, pair.slow * Math.sqrt(first / periods));
  if (isReachable) return last.corrected;
  const enough = PERIODS.choices.find(reaches) ?? Infinity;
  return { ...last.corrected, need: needOfGrid(problem, enough, budgetAfter(last, enough, 1 - shareAt(enough))) };
}
