import { expect } from 'vitest';
import { latticesFor } from '../../dist/shared/pricing/continuous/lattice/choices.js';
import { extrapolate, LATTICES_NEEDED } from '../../dist/shared/pricing/continuous/lattice/extrapolate.js';
import { sizesFor } from '../../dist/shared/pricing/continuous/lattice/sizes.js';
import { latticeShard } from '../../dist/shared/pricing/continuous/lattice/solve.js';
import { validateStudy } from '../../dist/shared/study/study.js';

export const study = (model, contract, settings) => ({
  model: { type: 'black-scholes', ...model },
  contract: { type: 'put', underlying: 'max', strike: 100, maturity: 1, exercise: 'american', ...contract },
  ...settings,
});

export const problemOf = (...parts) => validateStudy(study(...parts)).scenario(0).problem;

export const valueOn = (problem, fineness) => latticeShard.run({ fineness }, { problem }).american;

/** The extrapolation from so many of the coarsest lattices. */
export function solveOn(lattices, problem) {
  const choices = latticesFor(problem).slice(0, lattices);
  const solved = choices.map((choice) => ({ ...choice, american: valueOn(problem, choice.fineness) }));
  return extrapolate(solved, sizesFor(problem));
}

export const solve = (...parts) => solveOn(LATTICES_NEEDED, problemOf(...parts));

export function expectWithin({ value, margin }, truth, { slack, widest }) {
  expect(Math.abs(value - truth)).toBeLessThan(margin + slack * truth);
  expect(margin).toBeLessThan(widest * truth);
}
