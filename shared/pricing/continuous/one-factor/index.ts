// The route for options on one factor, whose grid's shortfall finite differences give almost exactly.
import type { PricingContext } from '../../../methods/method.js';
import { clamp, tabulate } from '../../../numerics/elementary.js';
import { exerciseGrid, onGrid } from '../grid.js';
import { allowedWidth, shareOfBudget, type Corrected, type GridPricer, type Shortfall } from '../route.js';
import { finiteDifferencesShard, workOfMesh } from './solve.js';

/** More periods bring `lower` nearer to the price, and take longer. The fewest that are within the tolerance are used. */
const PERIODS = [16, 32, 64];

/** Where the fewest fall `short` by this share of the price, `lower` is far off on any grid, and these `periods` serve. */
const FAR_SHORT = { short: 0.15, periods: 32 };

/** Three meshes show how their error falls. */
const FIRST_MESHES = 3;

/**
 * Each further one takes eight times as long, and is solved only if the error takes more than this share of the width.
 * The first costs about what usual bounds do, and an error of that share doubles their work.
 */
const FURTHER_MESHES = [0.3, 0.6];

const SHARE_OF_BUDGET = 0.2;

/**
 * A mesh's error should be a quarter of the last one's. If it is only half, as where a drift outruns the noise, an extrapolation is
 * off by just its disagreement with the last. That may be small by chance, so some of the last change counts too.
 */
const MESH_ERROR = { ofDisagreement: 1.25, ofChange: 0.1 };

/** The bounds keep this share of the tolerance, however rough the meshes are. */
const LEAST_SHARE = 0.4;

/** A grid that earns next to nothing still gets bounds that say something of it. */
const MOST_LOOSENING = 2;

interface MeshValues {
  readonly american: number;
  readonly bermudan: number;
}

function solveOn(context: PricingContext, grid: readonly number[], finenesses: number[]): Promise<MeshValues[]> {
  return context.with({ problem: onGrid(context.problem, grid) }).run(
    finiteDifferencesShard,
    finenesses.map((fineness) => ({ fineness })),
  );
}

async function chooseGrid(context: PricingContext): Promise<number[]> {
  const { problem } = context;
  const [{ american, bermudan }] = await solveOn(context, exerciseGrid(problem, PERIODS[0]), [0]);
  if (american - bermudan > FAR_SHORT.short * american) return exerciseGrid(problem, FAR_SHORT.periods);
  const needed = (PERIODS[0] * (american - bermudan)) / allowedWidth(context, american) || 0;
  return exerciseGrid(problem, PERIODS.find((periods) => periods >= needed) ?? Math.max(...PERIODS));
}

/** Richardson's extrapolation from the last two meshes, checked against that from the two before. */
function shortfallOf(solutions: readonly MeshValues[]): Shortfall {
  const [coarse, middle, fine] = solutions.slice(-3).map(({ american, bermudan }) => american - bermudan);
  const [earlier, latest] = [middle + (middle - coarse) / 3, fine + (fine - middle) / 3];
  const error = MESH_ERROR.ofDisagreement * Math.abs(latest - earlier) + MESH_ERROR.ofChange * Math.abs(fine - middle);
  const likely = Math.max(latest, 0);
  return { likely, least: Math.max(likely - error, 0), most: likely + error, stdError: 0 };
}

export async function byFiniteDifferences(context: PricingContext, pricer: GridPricer): Promise<Corrected> {
  const grid = pricer.fixedGrid ?? (await chooseGrid(context));
  const solutions = await solveOn(
    context,
    grid,
    tabulate(FIRST_MESHES, (fineness) => fineness),
  );
  const { american, bermudan } = solutions[solutions.length - 1];
  const width = allowedWidth(context, american);
  const shareOfWidth = ({ least, most }: Shortfall): number => (most - least) / width || 0;
  for (const bearableShare of FURTHER_MESHES) {
    const fineness = solutions.length;
    const isAffordable = workOfMesh(fineness) <= SHARE_OF_BUDGET * (context.budget ?? Infinity);
    if (!isAffordable || shareOfWidth(shortfallOf(solutions)) <= bearableShare) break;
    solutions.push(...(await solveOn(context, grid, [fineness])));
  }
  const shortfall = shortfallOf(solutions);
  // The tolerance is a share of the American's price, and the bounds take theirs as one of the grid's.
  const ofGrid = width / allowedWidth(context, bermudan);
  const share = clamp(1 - shareOfWidth(shortfall), LEAST_SHARE, 1) * clamp(ofGrid || 1, 1, MOST_LOOSENING);
  const tolerance = context.tolerance * share;
  return {
    grid,
    shortfall,
    pricing: await pricer.price(grid, { tolerance, ...shareOfBudget(context, 1 - SHARE_OF_BUDGET) }),
  };
}
