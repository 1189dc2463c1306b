import type { Row } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import type { Timeline } from '../../paths/timeline.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import type { Simulation } from '../../problem/simulation.js';

/** Stands in for a price of 0 under a logarithm. It is about the least that float32 holds in full. */
export const LEAST_POSITIVE = 1e-37;

/**
 * What is known of each path's coordinate on the next exercise date, in the order of a transition's rows. `mass` is
 * today's value of 1 paid then if the path is alive; the moments are under that weight, and `kurtosis` is the excess.
 */
export const MOMENTS = ['mass', 'mean', 'deviation', 'skewness', 'kurtosis'] as const;

/** The distribution of the next exercise date's coordinate, given a path's whole state (section 2.1). */
export interface Transition {
  /** One for each of `MOMENTS`. */
  readonly rows: readonly Row[];
  /** Fills the rows at a step, at least for the paths on which `wanted` is not 0. */
  estimate(step: number, wanted: Row): void;
}

/** The steps that have grid points: today, and every exercise date. */
export function gridSteps({ canExercise }: Timeline): number[] {
  return canExercise.flatMap((allowed, step) => (allowed || step === 0 ? [step] : []));
}

/** The first exercise date after a step that is not the last. */
export function nextExercise({ canExercise }: Timeline, step: number): number {
  return canExercise.indexOf(true, step + 1);
}

/** Whether the payoff is on a positive function of the current prices, whose logarithm is then the coordinate. */
export function isLogarithmic({ model, contract, spec }: Problem): boolean {
  const { type, underlying } = optionOf({ spec });
  const positive = model.proportional && (contract.weights ?? []).every((weight) => weight >= 0);
  return positive && type !== 'custom' && ['basket', 'max', 'min', 'geometric'].includes(underlying);
}

/** Works out the one number that values are regressed on, and today's value of 1 paid now if the path is alive. */
export class Coordinate {
  readonly value: Row;
  readonly weight: Row;
  readonly program: Program;

  constructor({ block, model, option, problem }: Simulation) {
    const { underlying, moneyness, alive = 1 } = option;
    const { type, strike } = optionOf(problem);
    // A floating strike is part of what the payoff is written on.
    const written = type === 'custom' || strike === 'floating' ? moneyness : underlying;
    this.program = new Program(block);
    const now = this.program.with({ written, alive, discount: model.discount, level: problem.level });
    this.value = now.keep(isLogarithmic(problem) ? `log(max(written / level, ${LEAST_POSITIVE}))` : 'written / level');
    this.weight = now.keep('discount * alive');
  }
}
