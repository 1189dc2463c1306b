// What can be done today, and the ways that it may go.
import type { Side } from '../../contracts/contract.js';
import { arena } from '../../kernels/paths.js';
import type { TodaysDecision } from '../../methods/findings.js';
import type { PolicyTrial } from '../../methods/method.js';
import { combineErrors, Z_95, type Estimate } from '../../numerics/moments.js';
import type { Problem } from '../../problem/problem.js';
import { Simulation } from '../../problem/simulation.js';
import type { TodaysChoices } from '../greeks/differences-shard.js';
import { settled } from './odds.js';

/** One way that today may go, and the chance that it is the best. */
export interface Branch {
  readonly choices: TodaysChoices;
  readonly chance: number;
}

export interface Today {
  readonly decision?: TodaysDecision;
  /** One, or two where a choice is too close to call. */
  readonly branches: readonly Branch[];
  /** For an American option: the chance that holding is better, given the share that a finer grid exercises next. */
  chanceGiven?(nextShare: number): number;
}

export const isAmerican = ({ spec: { contract } }: Problem): boolean =>
  contract.type !== 'term-sheet' && contract.exercise === 'american';

export function optionBranches(chanceOfHolding: number): Branch[] {
  const chance = settled(chanceOfHolding);
  return [
    { choices: { exercises: false, takes: [] }, chance },
    { choices: { exercises: true, takes: [] }, chance: 1 - chance },
  ].filter((branch) => branch.chance > 0);
}

/** Each of the contract's choices, with what it pays today; that is not finite where it is closed. */
export function choicesToday(problem: Problem): { side: Side; amount: number }[] {
  return arena.scope(() => {
    const simulation = new Simulation(problem);
    simulation.start({ seed: 0, stage: 'today', first: 0, count: 1 });
    return simulation.contract.choices.map(({ side, amount }) => ({ side, amount: simulation.block.read(amount)[0] }));
  });
}

/** The best value lies within the gap of the policy's. `shift` is the share of the gap that is added to it. */
export function withGap({ value, stdError }: Estimate, { gap }: PolicyTrial, shift: number): Estimate {
  return {
    value: value + shift * gap.value,
    stdError: combineErrors(stdError, gap.stdError) + ((1 - shift) * gap.value) / Z_95,
  };
}
