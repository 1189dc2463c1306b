// Importance sampling of rare, large jumps: they are drawn more often, and weighted down to match. That thins out their
// noise, and gives a fit enough of them to learn their control variates.
import type { Row } from '../formulas/block.js';
import { resolveModel } from '../models/index.js';
import type { Model, ModelPaths, PathSetup } from '../models/model.js';
import { expm1, log, square, sum } from '../numerics/elementary.js';
import type { Problem } from './problem.js';
import { weighted } from './sampling.js';

/** Jumps on a whole path, over all assets. More would thin their noise further, but weigh up the paths without any. */
const WANTED_JUMPS = 0.4;

/** A smaller factor is not worth the work, and a larger one would spend paths on jumps that cannot matter. */
const FACTOR = { least: 3, most: 1000 };

interface Jumps {
  readonly intensity: number;
  /** The mean square of the log jump, and the mean of the jump itself less 1. */
  readonly meanSquare: number;
  readonly meanJump: number;
}

/** Each asset's; none where the model has no jumps. */
function jumpsOf({ model: { jumpLaws = [] } }: Problem): Jumps[] {
  return jumpLaws.map(({ intensity, mean, deviation }) => ({
    intensity,
    meanSquare: intensity > 0 ? square(mean) + square(deviation) : 0,
    meanJump: expm1(mean + square(deviation) / 2),
  }));
}

/** The largest of the assets' typical log jumps; 0 without any. */
export function jumpSizeOf(problem: Problem): number {
  return Math.sqrt(Math.max(0, ...jumpsOf(problem).map(({ meanSquare }) => meanSquare)));
}

/** What such a jump does to an even basket of all the assets, relative to its value. */
export function jumpMoveOf(problem: Problem): number {
  return Math.min(jumpSizeOf(problem), 1) / problem.model.assets;
}

/** How many times as often a problem's jumps are best drawn; nothing where they are common, or small beside the rest. */
export function jumpFactorOf(problem: Problem): number | undefined {
  const [jumps, { maturity }] = [jumpsOf(problem), problem.timeline];
  const { volatilities } = problem.model.market;
  const areLarge = jumps.some(({ meanSquare }, i) => meanSquare > volatilities[i].map(square).integral(0, maturity));
  const factor = Math.min(WANTED_JUMPS / (sum(jumps.map(({ intensity }) => intensity)) * maturity), FACTOR.most);
  return areLarge && factor >= FACTOR.least ? factor : undefined;
}

/** Merton's model with its jumps drawn `factor` times as often, and its drift as it was. */
export function withFrequentJumps(problem: Problem, factor: number, likelihood: Row): Model {
  const [{ model }, spec, jumps] = [problem, problem.spec.model, jumpsOf(problem)];
  if (spec.type !== 'merton') return model;
  const intensities = jumps.map(({ intensity }) => intensity);
  const frequent = resolveModel({ ...spec, jumpIntensity: intensities.map((intensity) => factor * intensity) });
  function simulate(setup: PathSetup): ModelPaths {
    // The model takes its jumps' mean off its drift, so the yields give back what the added jumps take.
    const dividends = setup.market.dividends.map((curve, i) =>
      curve.map((dividend) => dividend - (factor - 1) * intensities[i] * jumps[i].meanJump),
    );
    const paths = frequent.simulate({ ...setup, market: { ...setup.market, dividends } });
    const ratio = paths.step
      .with({
        excess: paths.sideShocks ?? 0,
        intensity: sum(intensities),
        factor,
        logFactor: log(factor),
        dt: setup.timeline.dt,
      })
      .define({ jumps: 'sum(excess) + factor * intensity * dt' })
      .value('exp((factor - 1) * intensity * dt - logFactor * jumps)');
    return weighted(paths, setup, likelihood, ratio);
  }
  return { ...model, simulate };
}
