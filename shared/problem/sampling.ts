// Importance sampling: paths are drawn under a measure that makes what is rare common, and each is weighted by its
// likelihood ratio. The ratio goes into the discount factor, so every value keeps its mean and no method need know.
import { valueAt, type Operand, type Row } from '../formulas/block.js';
import type { Term } from '../formulas/link.js';
import type { Program } from '../formulas/program.js';
import type { Model, ModelPaths, PathSetup } from '../models/model.js';
import { square, sum, tabulate } from '../numerics/elementary.js';

/** See `Sampling` in sampling.proto. */
export interface Sampling {
  readonly drifts: readonly number[];
  readonly shares: readonly number[];
  readonly chance: number;
  readonly likelihoodCap: number;
}

/**
 * A step may carry a path only this many squared standard deviations. Further, the mean of its likelihood ratio would
 * lie in paths that are never drawn, and so would that of a control variate. A mixture also steers step by step.
 */
const MOST_SQUARED_SHIFT = { ofOneDrift: 1, ofMixture: 0.5 };

export function driftsOf({ drifts, shares }: Pick<Sampling, 'drifts' | 'shares'>): number[][] {
  const assets = drifts.length / shares.length;
  return shares.map((_, k) => drifts.slice(k * assets, (k + 1) * assets));
}

/** The model with steps short enough for a measure. */
export function withStepsFor(model: Model, sampling?: Sampling): Model {
  if (!sampling) return model;
  const most = sampling.shares.length > 1 ? MOST_SQUARED_SHIFT.ofMixture : MOST_SQUARED_SHIFT.ofOneDrift;
  const years = most / Math.max(...driftsOf(sampling).map((drift) => sum(drift.map(square))));
  return model.stepLimit && model.stepLimit.years < years
    ? model
    : { ...model, stepLimit: { years, field: 'contract.maturity' } };
}

/** Simulates a model, letting `shift` change each step's independent normals before they are correlated. */
export function simulateShifted(
  model: Model,
  setup: PathSetup,
  shift: (program: Program, normals: readonly Row[]) => void,
): ModelPaths {
  const { correlation } = setup.market;
  function mix(program: Program, normals: readonly Row[]): void {
    shift(program, normals);
    correlation.mix(program, normals);
  }
  return model.simulate({ ...setup, market: { ...setup.market, correlation: { ...correlation, mix } } });
}

/** The paths with a step's likelihood ratio taken into `likelihood`, and that into their discount factor. */
export function weighted(paths: ModelPaths, { block }: PathSetup, likelihood: Row, ratio: Term): ModelPaths {
  const { discount: own, step } = paths;
  // Where the model is weighted already, its own discount factor holds the ratios that `likelihood` has had from it.
  const afterStep: Operand = typeof own === 'object' ? own : (at) => valueAt(own, at + 1);
  const [discount, ratios] = block.states(2, [1, 1]);
  const now = step.with({ likelihood, ratios, ratio, afterStep });
  now.set(likelihood, 'likelihood * ratio');
  now.set(ratios, 'ratios * ratio');
  now.set(discount, 'afterStep * ratios');
  return { ...paths, discount };
}

/** Adds each path's drift over a step, and after it the odds of each drift given the path so far (Bayes' rule). */
function steer(program: Program, sampling: Sampling, normals: readonly Row[], { block, timeline }: PathSetup): Row {
  const drifts = driftsOf(sampling);
  const odds = drifts.length > 1 ? block.states(drifts.length, sampling.shares) : [1];
  const shifts = normals.map((_, asset) =>
    program
      .with({ odds, drifts: drifts.map((drift) => drift[asset]), dt: timeline.dt })
      .value('sum(odds * (drifts * sqrt(dt)))'),
  );
  const step = program.with({ normals, shifts, dt: timeline.dt });
  // Girsanov's ratio is exact for any shift that is known before the step.
  const ratio = step.keep('exp(-sum(shifts * (normals + shifts / 2)))');
  step.setAll(normals, 'normals + shifts');
  if (drifts.length === 1) return ratio;
  const evidence = drifts.map((drift) =>
    step.with({ drift }).value('exp(sum(drift * sqrt(dt) * normals) - sum(drift^2) * dt / 2)'),
  );
  program
    .with({ odds, evidence })
    .define({ joint: 'odds * evidence' })
    .setAll(odds as Row[], 'joint / sum(joint)');
  return ratio;
}

/** The model under a mixture of drifts. Its moves and shocks have mean zero under that, as control variates need. */
export function withDrifts(model: Model, sampling: Sampling, likelihood: Row): Model {
  function simulate(setup: PathSetup): ModelPaths {
    const { block, market, timeline } = setup;
    const shocks = block.scratches(model.assets);
    let ratio: Term = 1;
    const paths = simulateShifted(model, setup, (program, normals) => {
      program.with({ normals }).setAll(shocks, 'normals');
      market.correlation.mix(program, shocks);
      ratio = steer(program, sampling, normals, setup);
    });
    const { step, prices, volatilities, sideShocks } = paths;
    const starts = tabulate(
      model.assets,
      (i) => market.volatilities[i].at(0) * (model.proportional ? market.spots[i] : 1),
    );
    const exposures = block.states(model.assets, starts);
    const after = step.with({
      exposures,
      shocks,
      prices,
      volatilities,
      ratio,
      sideShocks: sideShocks ?? 0,
      dt: timeline.dt,
    });
    const moves = after.keepAll('exposures * sqrt(dt) * shocks');
    after.setAll(exposures, model.proportional ? 'prices * volatilities' : 'volatilities');
    // A random variance moves with the shifted normals; times the ratio, its shock has the mean that it had.
    const isShifted = sideShocks && typeof volatilities[0] === 'object';
    const shifted = { moves, shocks, sideShocks: isShifted ? after.keepAll('ratio * sideShocks') : sideShocks };
    return weighted({ ...paths, ...shifted, unshifted: paths }, setup, likelihood, ratio);
  }
  return { ...model, simulate };
}
