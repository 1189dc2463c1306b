// Importance sampling whose drifts follow each path's state. Whoever runs the simulation sets them before every step;
// Girsanov's ratio is exact for any that are known by then, so poor ones add noise but no bias.
import type { Block, Row } from '../formulas/block.js';
import type { Term } from '../formulas/link.js';
import type { Program } from '../formulas/program.js';
import type { JumpDraws, Model, ModelPaths, PathSetup } from '../models/model.js';
import { simulateShifted, weighted } from './sampling.js';

/** See `Steering` in sampling.proto. */
export interface Steering {
  readonly floor: number;
  readonly chance: number;
}

/** State rows: how the coming step's draws are to be changed. They start at 0, which changes nothing. */
export interface Drifts {
  /** Annual, of the prices' independent Brownian motions. */
  readonly ofPrices: readonly Row[];
  /** Of each variance's own motion, where the model has a `varianceLaw`. */
  readonly ofVariances: readonly Row[];
  /** Where the model has jumps: what each asset's odds of one are multiplied by, less 1, and the shift of its size's normal. */
  readonly ofJumpOdds: readonly Row[];
  readonly ofJumpSizes: readonly Row[];
}

export function driftsIn(block: Block, { assets, varianceLaw, jumpLaws }: Model): Drifts {
  const zeros = (isNeeded: boolean): Row[] => (isNeeded ? block.states(assets, Array(assets).fill(0)) : []);
  return {
    ofPrices: zeros(true),
    ofVariances: zeros(varianceLaw !== undefined),
    ofJumpOdds: zeros(jumpLaws !== undefined),
    ofJumpSizes: zeros(jumpLaws !== undefined),
  };
}

/** The model under those drifts. Its innovations have mean zero only once they are multiplied by the step's likelihood ratio. */
export function steered(model: Model, drifts: Drifts, likelihood: Row): Model {
  function simulate(setup: PathSetup): ModelPaths {
    let exponent: Term = 0;
    function shift(program: Program, normals: readonly Row[], by: readonly Row[]): void {
      const step = program.with({ normals, by, exponent, dt: setup.timeline.dt }).define({ shifts: 'by * sqrt(dt)' });
      exponent = step.keep('exponent + sum(shifts * (normals + shifts * 0.5))');
      step.setAll(normals, 'normals + shifts');
    }
    let ofOdds: Term = 1;
    /** A uniform that is scaled by its likelihood ratio gives jumps at the new odds, and their count by its old law. */
    function shiftJumps(program: Program, draws: JumpDraws): void {
      const step = program
        .with({ ...draws, exponent, more: drifts.ofJumpOdds, by: drifts.ofJumpSizes })
        .define({ ofNone: 'chances * more + 1', ofSome: 'ofNone / (more + 1)' });
      step.setAll(draws.uniforms, 'uniforms * ofSome');
      const drawn = step.define({ jumps: 'uniforms <= chances', shifts: 'jumps * by' });
      const ratios = drawn.list('if(jumps, ofSome, ofNone)');
      ofOdds = ratios.reduce((product, ratio) => program.with({ product, ratio }).value('product * ratio'));
      exponent = drawn.keep('exponent + sum(shifts * (sizes + shifts * 0.5))');
      drawn.setAll(draws.sizes, 'sizes + shifts');
    }
    const paths = simulateShifted(
      model,
      {
        ...setup,
        shiftJumps,
        shiftVariances: (program, normals) => shift(program, normals, drifts.ofVariances),
      },
      (program, normals) => shift(program, normals, drifts.ofPrices),
    );
    return weighted(paths, setup, likelihood, paths.step.with({ exponent, ofOdds }).value('ofOdds * exp(-exponent)'));
  }
  return { ...model, simulate };
}
