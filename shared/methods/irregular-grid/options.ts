import { z } from 'zod';
import { count, pathCount } from '../../fields/fields.js';
import { fieldAgainstLaw } from '../../models/normal-law.js';
import { exp, log } from '../../numerics/elementary.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import { frameOf } from './frame.js';
import { momentCount, neighbourCounts } from './rows.js';
import { DEFAULT_ITERATIONS, isAffordable } from './stepper.js';

/** The paper goes no further, and the table of Sobol's numbers ends here. */
const MOST_ASSETS = 10;
/** The coarse grid of an extrapolation has this many times fewer points. */
export const COARSENING = 4;

/** For 1, 2, 3 and more factors. More points lower the grid's error, and each costs a linear program. */
const DEFAULT_POINTS = [2000, 10_000, 20_000, 50_000];

/** Only Crank-Nicolson is of second order, and explicit steps let an American stop only at their ends. */
const DEFAULT_STEPS = { secondOrder: 50, firstOrder: 100, explicitAmerican: 1000 };

export const schema = z.strictObject({
  type: z.literal('irregular-grid'),
  points: count(50, 300_000).optional().describe('Grid points; from 2,000 for one asset to 50,000 for four or more.'),
  grid: z.enum(['sobol', 'low-distortion', 'random']).default('sobol'),
  variance: z.number().min(0.5).max(10).default(1.5).describe("The grid's variance over the process's at maturity."),
  expansion: z.number().min(1).max(4).default(1).describe('A factor that stretches the finished grid.'),
  boundaryRadius: z
    .number()
    .min(1)
    .max(8)
    .optional()
    .describe('Stretches the grid until no absorbing point lies within this many standard deviations.'),
  form: z.enum(['generator', 'transition']).default('generator').describe('What the linear programs find.'),
  theta: z.number().min(0).max(1).optional().describe('0 is explicit, 0.5 (the default) Crank-Nicolson, 1 implicit.'),
  timeSteps: count(1, 10_000).optional().describe('At least this many; from 50 to 1,000, by exercise and theta.'),
  complementarity: z.enum(['psor', 'splitting']).optional().describe('By default psor, unless the grid is too stiff.'),
  maxIterations: count(1, 1_000_000).optional().describe('The most that a solver may take over one time step.'),
  controlVariate: z.boolean().default(true).describe("Corrects the price by the grid's error on the European."),
  extrapolate: z.boolean().default(false).describe('Extrapolates from a second grid with a quarter of the points.'),
  primalPaths: pathCount.optional(),
});

export type Options = z.output<typeof schema>;

/** The options with every default filled in for a problem. */
export interface Settings extends Options {
  /** Independent Brownian motions, which may be fewer than the assets. */
  readonly dimensions: number;
  readonly points: number;
  /** The factor from the standard grid to the one in use, before `boundaryRadius`. */
  readonly scale: number;
  readonly theta: number;
  readonly timeSteps: number;
  readonly maxIterations: number;
}

function defaultSteps({ spec }: Problem, theta: number): number {
  if (optionOf({ spec }).exercise === 'american')
    return theta === 0 ? DEFAULT_STEPS.explicitAmerican : DEFAULT_STEPS.firstOrder;
  return theta === 0.5 ? DEFAULT_STEPS.secondOrder : DEFAULT_STEPS.firstOrder;
}

export function settingsOf(problem: Problem, options: Options): Settings {
  const { dimensions } = frameOf(problem);
  const theta = options.theta ?? (options.form === 'transition' ? 0 : 0.5);
  return {
    ...options,
    dimensions,
    points: options.points ?? DEFAULT_POINTS[Math.min(dimensions, DEFAULT_POINTS.length) - 1],
    scale: Math.sqrt(options.variance) * options.expansion,
    theta,
    timeSteps: options.timeSteps ?? defaultSteps(problem, theta),
    maxIterations: options.maxIterations ?? DEFAULT_ITERATIONS,
  };
}

/** The variance, on the standard grid, of a step that just reaches the η points nearest to the origin. */
export function neighbourhoodVariance(dimensions: number, points: number): number {
  // A small ball of radius r holds a share (r² / 2)^(d/2) / (d/2)! of the points.
  let factorial = dimensions % 2 === 1 ? Math.sqrt(Math.PI) : 1;
  for (let half = dimensions / 2; half > 0; half--) factorial *= half;
  const logVolume = log((momentCount(dimensions) * factorial) / points);
  const squaredRadius = 2 * exp((2 * logVolume) / dimensions);
  return squaredRadius / dimensions;
}

function problemRefusal(problem: Problem): string | undefined {
  const { model, contract } = problem;
  const obstacle = fieldAgainstLaw(model);
  if (obstacle) return `takes no ${obstacle}`;
  if (!model.law) return 'needs a black-scholes or bachelier model';
  if (model.assets > MOST_ASSETS) return `takes at most ${MOST_ASSETS} assets`;
  if (contract.pathDependent) return 'needs a payoff of the current prices alone, without a knock-out';
  return frameOf(problem).mismatch;
}

function optionsRefusal({ spec }: Problem, options: Options, settings: Settings): string | undefined {
  const { dimensions, points, scale, theta } = settings;
  const fewest = (neighbourCounts(dimensions)[1] + 1) * (options.extrapolate ? COARSENING : 1);
  if (points < fewest) return `needs points of at least ${fewest} here`;
  if (options.form === 'transition' && theta > 0) return 'steps the transition form explicitly, so remove theta';
  if (theta === 0 && options.maxIterations) return 'solves nothing in explicit steps, so remove maxIterations';
  if (options.complementarity && (theta === 0 || optionOf({ spec }).exercise !== 'american')) {
    return 'uses complementarity only for american exercise with theta above 0, so remove it';
  }
  const steps = (1 - 2 * theta) / (neighbourhoodVariance(dimensions, points) * scale * scale);
  if (isAffordable(steps, points * momentCount(dimensions), theta)) return undefined;
  return `would need over ${Math.round(steps)} explicit steps to be stable, so use fewer points, or the generator form with theta 0.5`;
}

export function refusal(problem: Problem, options: Options): string | undefined {
  return problemRefusal(problem) ?? optionsRefusal(problem, options, settingsOf(problem, options));
}
