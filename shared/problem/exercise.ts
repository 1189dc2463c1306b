import type { Operand } from '../formulas/block.js';
import type { Term } from '../formulas/link.js';
import type { Program } from '../formulas/program.js';
import type { Simulation } from './simulation.js';

/** Not 0 for the paths that exercise: where a rule `stops`, on a date that allows it, and for a positive reward. */
export function exercising(program: Program, { contract, problem }: Simulation, stops: Operand): Term {
  const { canExercise } = problem.timeline;
  const leastReward = (step: number): number => (canExercise[step] ? 0 : Infinity);
  return program.with({ reward: contract.reward, leastReward, stops }).value('(reward > leastReward) * stops');
}
