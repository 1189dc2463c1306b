// Applies the rule afresh in each of several markets, on common random numbers. Nothing is frozen along a path and nothing
// is smoothed, so any payoff will do; where a path crosses a barrier or the exercise boundary in one market and not in
// the next, the control variates take away most of the difference.
import { Row } from '../../formulas/block.js';
import { arena, kernels } from '../../kernels/paths.js';
import { policyRuleOf, type PolicyRule } from '../../methods/regression/policy/rule.js';
import { mergeMoments, momentsOf, NO_MOMENTS } from '../../numerics/moments.js';
import type { PathRange } from '../../paths/random.js';
import { Simulation } from '../../problem/simulation.js';
import { Walk, type DecisionRule } from '../../problem/walk.js';
import { defineShard, type ShardContext } from '../../shards/shard.js';
import { movedProblem } from './moves.js';

/** See `TodaysChoices` in risk.proto. */
export interface TodaysChoices {
  readonly exercises: boolean;
  readonly takes: readonly number[];
}

export const ASK_POLICY = -1;

/** A policy has seen only one state today, so it would answer a move there by chance. */
function withTodaysChoices(rule: PolicyRule, takes: readonly number[]): DecisionRule {
  const { block, contract } = rule.observer.simulation;
  function impose(choice: number): void {
    const isOpen = Number.isFinite(block.read(contract.choices[choice].amount)[0]);
    for (const row of Object.values(rule.decisions[choice])) {
      if (row instanceof Row) kernels.fill(row.address, block.count, isOpen ? takes[choice] : 0);
    }
  }
  return {
    decisions: rule.decisions,
    control: (step, cash) => rule.control(step, cash),
    decide(step) {
      rule.decide(step);
      if (step === 0) takes.forEach((take, choice) => take !== ASK_POLICY && impose(choice));
    },
  };
}

interface Earner {
  readonly simulation: Simulation;
  follow(batch: PathRange): Float32Array;
}

function earnerOf(context: ShardContext, { exercises, takes }: TodaysChoices): Earner {
  if (context.has('policy')) {
    const rule = policyRuleOf(context);
    return new Walk(rule.observer.simulation, withTodaysChoices(rule, takes));
  }
  const simulation = new Simulation(context.problem);
  if (!exercises) return new Walk(simulation);
  function follow(batch: PathRange): Float32Array {
    simulation.start(batch);
    return arena.float32(simulation.option.reward.address, batch.count);
  }
  return { simulation, follow };
}

export const differencesShard = defineShard('risk', 'differences', {
  run({ paths, markets, sums, today, ageingSteps }, context) {
    const earners = markets.map(({ moves }) =>
      earnerOf({ ...context, problem: movedProblem(context.problem, moves, ageingSteps) }, today),
    );
    const { simulation } = earners[0];
    const totals = sums.map(() => new Float64Array(simulation.block.capacity));
    let moments = sums.map(() => NO_MOMENTS);
    for (const batch of simulation.batches(paths)) {
      for (const total of totals) total.fill(0);
      earners.forEach((earner, market) => {
        const earned = earner.follow(batch);
        sums.forEach(({ weights }, i) => {
          const [weight, total] = [weights[market], totals[i]];
          if (weight !== 0) for (let path = 0; path < earned.length; path++) total[path] += weight * earned[path];
        });
      });
      moments = moments.map((sofar, i) => mergeMoments(sofar, momentsOf(totals[i].subarray(0, batch.count))));
    }
    return { sums: moments };
  },
});
