import { PricingError } from '../../errors.js';
import type { GridKernels } from './kernels.js';
import type { Matrix } from './matrix.js';

/** A solver's limit over one step. A higher one rescues stiffer grids, and is slower to report a failure. */
export const DEFAULT_ITERATIONS = 10_000;

/** PSOR's sweeps grow with the fastest rate times the implicit time; beyond this it is not chosen. */
const PSOR_STIFFNESS = 500;
/** Sweeps between checks that over-relaxation, which is not sure to converge, is doing so. */
const SWEEPS_PER_CHECK = 8;

/** The share of its over-relaxation that PSOR keeps after a failed check. Less converges more surely, and more slowly. */
const RELAXATION_BACKOFF = 0.7;
/** The fastest rate of leaving a point over a typical one. A lower guess over-relaxes more, and may diverge. */
const FASTEST_OVER_TYPICAL = 4;

/** Products with a matrix entry that take about a minute. A grid that needs more is refused, not left to run. */
const MOST_PRODUCTS = 4e10;
/** The work of a step that solves a system, in explicit steps. */
const IMPLICIT_STEP_COST = 8;

/** A count of steps that is over a whole number by this much is so by rounding, and takes no further step. */
export const COUNT_ROUNDING = 1e-6;
/** Steps that differ by less than this share have one preconditioner, which saves factorising again. */
const SAME_STEP = 1e-9;

/** The kernels' working room for each point. */
const WORK_BYTES = 192;

/** Whether so many steps, cut short to be stable, over a matrix of so many entries take about a minute at most. */
export function isAffordable(steps: number, entries: number, theta: number): boolean {
  return steps * entries * (theta > 0 ? IMPLICIT_STEP_COST : 1) <= MOST_PRODUCTS;
}

export interface Scheme {
  /** The factor from the standard grid to the one in use, whose generator is smaller by its square. */
  readonly scale: number;
  readonly theta: number;
  readonly maxIterations: number;
  /** `psor`, `splitting` or `auto`. */
  readonly complementarity: string;
}

/** One step back in time. */
export interface Step {
  /** The Brownian motion's variance over it. */
  readonly variance: number;
  /** The size of the values that matter, for the solvers' tolerance. */
  readonly magnitude: number;
  /** Given where the option may stop throughout the step. */
  readonly rewards?: Float32Array;
}

/** Steps two value functions back together by the θ-scheme: an option, and a control that never stops. */
export class Stepper {
  steps = 0;
  iterations = 0;
  /** The way that the hardest kind of step so far was solved. */
  solver = 'explicit';
  private readonly pairs: number;
  private readonly floor: number;
  private readonly premiums: number;
  private readonly count: number;
  /** The largest rate of leaving a point of the standard grid. */
  private readonly fastest: number;
  private kinked = true;
  private lastTime = Infinity;
  private factorised = 0;
  private relaxationShare = 1;

  /** Throws a `PricingError` if stable steps over a variance of 1 would be too many. */
  constructor(
    private readonly tools: GridKernels,
    matrix: Matrix,
    private readonly scheme: Scheme,
  ) {
    const { kernels, arena } = tools;
    const count = (this.count = matrix.lengths.length);
    this.pairs = arena.allocate(16 * count);
    this.floor = arena.allocate(4 * count);
    this.premiums = arena.allocate(8 * count);
    this.fastest = kernels.openMatrix(
      count,
      matrix.starts,
      matrix.entries,
      this.pairs,
      arena.allocate(WORK_BYTES * count),
    );
    const steps = this.stableSteps(1 / (scheme.scale * scheme.scale));
    if (!isAffordable(steps, matrix.size, scheme.theta)) {
      throw new PricingError(
        `the grid needs ${steps} steps to be stable with theta ${scheme.theta}; use theta 0.5, or fewer points`,
      );
    }
  }

  /** The option's value at point i is at 2i, and the control's at 2i + 1. Valid until the next allocation. */
  get values(): Float64Array {
    return this.tools.arena.float64(this.pairs, 2 * this.count);
  }

  /** Lets the option stop at this instant. */
  exercise(rewards: Float32Array): void {
    this.setFloor(rewards);
    this.tools.kernels.exercise(this.floor);
    this.kinked = true;
  }

  step({ variance, magnitude, rewards }: Step): void {
    const { scale, theta } = this.scheme;
    const time = variance / (scale * scale);
    if (time > 0) {
      // Crank-Nicolson makes a kink ring on a stiff grid; two implicit half steps smooth it first (Rannacher, 1984).
      const damped = this.kinked && theta >= 0.5 && (1 - theta) * time * this.fastest > 1;
      const pieces = damped ? 2 : this.stableSteps(time);
      for (let left = pieces; left > 0; left--) {
        // An implicit scheme meets the rewards within its last piece, and an explicit one after it.
        const floor = left === 1 && theta > 0 ? rewards : undefined;
        this.substep(time / pieces, damped ? 1 : theta, magnitude, floor);
      }
      this.kinked = false;
    }
    if (rewards && (time === 0 || theta === 0)) this.exercise(rewards);
  }

  private stableSteps(time: number): number {
    return Math.max(1, Math.ceil((1 - 2 * this.scheme.theta) * time * this.fastest - COUNT_ROUNDING));
  }

  private setFloor(rewards: Float32Array): void {
    this.tools.arena.float32(this.floor, this.count).set(rewards);
  }

  private substep(time: number, theta: number, magnitude: number, rewards?: Float32Array): void {
    const { kernels } = this.tools;
    kernels.beginStep((1 - theta) * time, theta * time, Math.min(time / this.lastTime, 1), magnitude);
    this.steps++;
    if (theta === 0) return;
    if (rewards) this.solveComplementarity(time, theta * time, rewards);
    else this.solveLinear(theta * time);
    kernels.endStep();
    this.lastTime = time;
  }

  private solveLinear(implicitTime: number): void {
    const { kernels } = this.tools;
    if (Math.abs(implicitTime - this.factorised) > SAME_STEP * implicitTime) kernels.factorise(implicitTime);
    this.factorised = implicitTime;
    const iterations = kernels.bicgstab(this.scheme.maxIterations);
    if (iterations < 0) this.fail('BiCGSTAB');
    this.iterations += iterations;
    if (this.solver === 'explicit') this.solver = 'bicgstab';
  }

  private solveComplementarity(time: number, implicitTime: number, rewards: Float32Array): void {
    const { kernels } = this.tools;
    const { complementarity } = this.scheme;
    const stiffness = implicitTime * this.fastest;
    const suited = this.solver !== 'splitting' && stiffness <= PSOR_STIFFNESS ? 'psor' : 'splitting';
    this.solver = complementarity === 'auto' ? suited : complementarity;
    this.setFloor(rewards);
    if (this.solver === 'psor') return this.overRelax(stiffness);
    kernels.splitExercise(this.floor, this.premiums, time, false);
    this.solveLinear(implicitTime);
    kernels.splitExercise(this.floor, this.premiums, time, true);
  }

  private overRelax(stiffness: number): void {
    // Young's best factor for a symmetric matrix, at a typical point's stiffness rather than the worst.
    const contraction = stiffness / (stiffness + FASTEST_OVER_TYPICAL);
    const excess = 2 / (1 + Math.sqrt(1 - contraction * contraction)) - 1;
    let before = Infinity;
    for (let sweep = 1; sweep <= this.scheme.maxIterations; sweep++) {
      const residual = this.tools.kernels.projectedSweep(this.floor, 1 + excess * this.relaxationShare);
      this.iterations++;
      if (residual <= 1) return;
      if (sweep % SWEEPS_PER_CHECK > 0) continue;
      if (!(residual < before)) this.relaxationShare *= RELAXATION_BACKOFF;
      before = residual;
    }
    this.fail('PSOR');
  }

  private fail(solver: string): never {
    const mend = 'raise maxIterations or timeSteps, or use fewer points';
    throw new PricingError(
      `${solver} did not converge on the grid in ${this.scheme.maxIterations} iterations; ${mend}`,
    );
  }
}
