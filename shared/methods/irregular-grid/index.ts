// The irregular grid method (Berridge and Schumacher, 2004): a Markov chain on scattered points, each of whose rows
// is the solution of a small linear program, stepped back like a finite difference scheme.
import { clamp, pow } from '../../numerics/elementary.js';
import type { Estimate } from '../../numerics/moments.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import { proto } from '../../shards/messages.js';
import { inputOf } from '../../shards/shard.js';
import { SECOND } from '../../shards/split.js';
import type { Diagnostics } from '../findings.js';
import { intervalOf } from '../interval.js';
import { lowerBound, type LowerBound } from '../lower-bound.js';
import type { MethodDefinition, Pricing, PricingContext } from '../method.js';
import { boundaryShard } from './boundary.js';
import { integralShard, integrateEuropean } from './integral.js';
import { cellsShard, centroidsShard } from './low-distortion.js';
import { COARSENING, refusal, schema, settingsOf, type Options, type Settings } from './options.js';
import { pointsShard, searchCost } from './points.js';
import { rowCost, rowsShard } from './rows.js';
import { primalShard } from './rule.js';
import { solveShard } from './solve.js';
import { valueOnGrid, type GridValue } from './value-grid.js';
import { warningsOf } from './warnings.js';

/** Only paths deep in the money look for their nearest point: about one path-step in this many. */
const STEPS_PER_SEARCH = 6;

/** The lower bound's paths by default: a round number that takes about this work. More narrow its error. */
const PRIMAL = { work: SECOND, roundTo: 1024, fewest: 1 << 14, most: 1 << 19 };

const ruleCost = ({ dimensions }: Settings): number => searchCost(dimensions) / STEPS_PER_SEARCH;

function primalPathsOf({ timeline, stepCost }: Problem, settings: Settings): number {
  const affordable = PRIMAL.work / (timeline.steps * (stepCost + ruleCost(settings)));
  const rounded = PRIMAL.roundTo * Math.round(affordable / PRIMAL.roundTo);
  return settings.primalPaths ?? clamp(rounded, PRIMAL.fewest, PRIMAL.most);
}

function followRule(context: PricingContext, settings: Settings, { grid, solution }: GridValue): Promise<LowerBound> {
  const inputs = { grid, rule: inputOf(proto.GridRule.encode(solution.rule as proto.GridRule).finish()) };
  const paths = primalPathsOf(context.problem, settings);
  return lowerBound(context, { kind: primalShard, inputs, paths, ruleCost: ruleCost(settings) });
}

/** One grid's price: its own value, corrected by its error on the European. */
function priceFrom({ solution }: GridValue, { controlVariate }: Settings, european: Estimate): number {
  const { held, rewardToday } = solution;
  if (!controlVariate) return Math.max(held, rewardToday);
  // An American that stops today has no error in common with the European.
  const corrected = held === rewardToday ? held : held + european.value - solution.european;
  return Math.max(corrected, rewardToday, european.value);
}

/** Richardson's correction for an error in proportion to points^(−2/d), which is close to the paper's fit (5.8). */
function extrapolationOf(fine: number, coarse: number, { dimensions }: Settings): number {
  return (fine - coarse) / (pow(COARSENING, 2 / dimensions) - 1);
}

function diagnosticsOf({ solution, boundary, widened, undecided }: GridValue, settings: Settings): Diagnostics {
  return {
    points: settings.points,
    dimensions: settings.dimensions,
    expansion: boundary.scale / Math.sqrt(settings.variance),
    boundaryShare: boundary.share,
    boundaryRadius: boundary.radius,
    boundaryReach: boundary.reach,
    widenedShare: widened / settings.points,
    undecidedPrograms: undecided,
    solver: solution.solver,
    timeSteps: solution.timeSteps,
    iterations: solution.iterations,
    gridEuropean: solution.european,
  };
}

async function price(context: PricingContext, options: Options): Promise<Pricing> {
  const { problem } = context;
  const settings = settingsOf(problem, options);
  const isEuropean = optionOf(problem).exercise === 'european';
  const coarsePoints = Math.floor(settings.points / COARSENING);
  const [fine, coarse, { points: europeanPoints, warnings, ...european }] = await Promise.all([
    valueOnGrid(context, settings),
    settings.extrapolate ? valueOnGrid(context, { ...settings, points: coarsePoints }) : undefined,
    integrateEuropean(context, isEuropean ? settings.primalPaths : undefined),
  ]);
  const followed = isEuropean ? undefined : await followRule(context, settings, fine);
  const lower = followed?.lower ?? european;

  const finePrice = priceFrom(fine, settings, european);
  const coarsePrice = coarse && priceFrom(coarse, settings, european);
  const least = Math.max(fine.solution.rewardToday, settings.controlVariate ? european.value : 0);
  const best = Math.max(finePrice + extrapolationOf(finePrice, coarsePrice ?? finePrice, settings), least);
  const gridWarnings = warningsOf(problem, settings, {
    price: best,
    lower,
    european,
    fine,
    extrapolation: best - finePrice,
  });
  const [low, high] = intervalOf(european, european);
  return {
    price: best,
    lower,
    european,
    direct: Math.max(fine.solution.held, fine.solution.rewardToday),
    interval: isEuropean ? [Math.min(low, best), Math.max(high, best)] : undefined,
    warnings: [...(followed?.warnings ?? warnings), ...gridWarnings],
    diagnostics: {
      ...followed?.diagnostics,
      ...diagnosticsOf(fine, settings),
      europeanPoints,
      ...(coarse && {
        extrapolation: { points: [coarsePoints, settings.points], prices: [coarsePrice ?? 0, finePrice] },
      }),
    },
  };
}

export const irregularGrid: MethodDefinition<typeof schema> = {
  schema,
  shards: [pointsShard, cellsShard, centroidsShard, rowsShard, boundaryShard, solveShard, integralShard, primalShard],
  pricesAmerican: true,
  refusal,
  describeWork(problem, options) {
    const { points, dimensions, timeSteps, extrapolate } = settingsOf(problem, options);
    const programs = points + (extrapolate ? Math.floor(points / COARSENING) : 0);
    const seconds = Math.ceil((programs * rowCost(dimensions)) / SECOND);
    return `${programs} linear programs in ${dimensions} dimensions (about ${seconds} s of one core, once for all scenarios), then ${timeSteps} time steps or more`;
  },
  price,
};
