// The route for a ridge between a few lognormal prices. Dates only come near a ridge, but on a lattice whose nodes lie
// on it no path can pass it unseen, so the lattice's error falls as 1 / steps and not as their root.
import type { Pricing, PricingContext } from '../../../methods/method.js';
import { pow, sum } from '../../../numerics/elementary.js';
import { SECOND } from '../../../shards/split.js';
import { limitAt } from '../affordable.js';
import { exerciseGrid } from '../grid.js';
import { allowedWidth, shareOfBudget, type Corrected, type GridPricer, type Need, type Solution } from '../route.js';
import { latticesFor, type Choice } from './choices.js';
import { extrapolate, LATTICES_NEEDED, type Solved } from './extrapolate.js';
import { sizesFor } from './sizes.js';
import { latticeShard } from './solve.js';

/** One lattice may take `work`, or a share of a budget. */
const LATTICE_LIMIT = { work: 25 * SECOND, ofBudget: 0.5 };

/** Where no affordable lattice would meet the tolerance, one that takes more of the limit only delays the warning. */
const SHARE_IF_OUT_OF_REACH = 1 / 3;

/** The margin is hoped to fall with this power of the fineness, between those of its parts. */
const MARGIN_ORDER = 3;

/** A ladder is no worse than margins that span this share of the price. */
const WIDEST_MARGINS = 0.03;

/** The grid gives the bounds and a policy. They are no part of the interval, so they are no tighter than this. */
const GRID = { periods: 32, tolerance: 0.01, ofBudget: 0.3 };

/** A policy that earns this many standard errors more than the lattice allows shows that the lattice is wrong. */
const REFUTING_ERRORS = 4;

interface Found {
  readonly solution: Solution;
  readonly work: number;
  readonly need?: Need;
}

function mostWork({ tolerance, budget }: PricingContext): number {
  if (budget !== undefined) return LATTICE_LIMIT.ofBudget * budget;
  return limitAt(tolerance, LATTICE_LIMIT.work);
}

async function solveOn(context: PricingContext, choices: readonly Choice[]): Promise<Solved[]> {
  const requests = choices.map(({ fineness }) => ({ fineness }));
  const results = await context.run(latticeShard, requests);
  return results.map(({ american }, i) => ({ ...choices[i], american }));
}

/** Solves ever finer lattices until their margins are within the tolerance, or that is seen to cost too much. */
async function refine(context: PricingContext, choices: readonly Choice[]): Promise<Found> {
  const limit = mostWork(context);
  const solved = await solveOn(context, choices.slice(0, LATTICES_NEEDED));
  for (;;) {
    const solution = extrapolate(solved, sizesFor(context.problem));
    const found = { solution, work: sum(solved.map(({ work }) => work)) };
    const excess = (2 * solution.margin) / allowedWidth(context, solution.value);
    if (!(excess > 1)) return found;

    const [last, ...finer] = choices.slice(solved.length - 1);
    const enough =
      finer.find(({ fineness }) => pow(fineness / last.fineness, MARGIN_ORDER) >= excess)?.work ?? Infinity;
    const allowed = enough <= limit || context.budget !== undefined ? limit : SHARE_IF_OUT_OF_REACH * limit;
    if (!(finer[0]?.work <= allowed)) {
      return { ...found, need: { means: 'a finer lattice', budget: enough / LATTICE_LIMIT.ofBudget } };
    }
    solved.push(...(await solveOn(context, [finer[0]])));
  }
}

/** The grid's bounds must be as tight as the study's only where their noise could lift the price out of the margins. */
async function priceGrid(
  context: PricingContext,
  pricer: GridPricer,
  grid: readonly number[],
  { value }: Solution,
): Promise<Pricing> {
  const { tolerance } = context;
  const share = shareOfBudget(context, GRID.ofBudget / 2);
  const loose = await pricer.price(grid, { tolerance: Math.max(tolerance, GRID.tolerance), ...share });
  const mayStand = tolerance >= GRID.tolerance || loose.lower.value <= value + allowedWidth(context, value) / 4;
  return mayStand ? loose : pricer.price(grid, { tolerance, ...share });
}

/** Nothing where a lattice does not suit the option, is not affordable, or does not settle. */
export async function byLattice(context: PricingContext, pricer: GridPricer): Promise<Corrected | undefined> {
  const choices = latticesFor(context.problem);
  if (!(choices[LATTICES_NEEDED - 1]?.work <= mostWork(context))) return undefined;
  const { solution, work, need } = await refine(context, choices);
  const { value, margin } = solution;
  if (!(2 * margin <= Math.max(WIDEST_MARGINS * value, allowedWidth(context, value)))) return undefined;

  const grid = pricer.fixedGrid ?? exerciseGrid(context.problem, GRID.periods);
  const pricing = await priceGrid(context, pricer, grid, solution);
  const { lower, exerciseRule: rule } = pricing;
  if (lower.value - REFUTING_ERRORS * lower.stdError > value + margin) return undefined;
  return { grid, solution, need, pricing: { ...pricing, exerciseRule: rule && { ...rule, work: rule.work + work } } };
}
