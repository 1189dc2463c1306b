import { Program } from '../../formulas/program.js';
import { kernels } from '../../kernels/paths.js';
import type { Row } from '../../simulation/block.js';
import type { Observation } from './normal-equations.js';
import type { PolicyRule } from './policy.js';

/** Carries paths' hedged cash flows backwards under a rule, and sets the targets that the regressions explain. */
export class CashFlows {
  /** What each path earns from the next time on, discounted and less its hedges. */
  readonly future: Row;
  /** For the value: the cash flow less this step's hedge gain. */
  readonly value: Observation;
  /** For the hedges: the cash flow less its fitted mean. */
  readonly surprise: Observation;
  private readonly hedged: Row;
  private readonly targets: Program;
  private readonly rollBack: Program;

  constructor(private readonly rule: PolicyRule) {
    const { unit, simulation } = rule.observer;
    const { block, contract, problem } = simulation;
    [this.future, this.hedged] = block.scratches(2);
    const { future, hedged } = this;
    const names = { future, hedged, unit, reward: contract.reward, alive: contract.alive ?? 1 };
    this.targets = new Program(block, { ...names, continuation: rule.continuation });
    const weight = this.targets.keep('alive');
    this.value = { weight, target: this.targets.keep('hedged / unit') };
    this.surprise = { weight, target: this.targets.keep('(future - continuation) / unit') };
    const threshold = (step: number): number => (problem.timeline.canExercise[step] ? 0 : Infinity);
    this.rollBack = new Program(block, { ...names, stops: rule.stops, threshold });
    this.rollBack.set(future, 'if((reward > threshold) * stops, reward, if(alive, hedged, 0))');
  }

  /** Starts from the reward, with the block at maturity. */
  start(): void {
    const { block, contract } = this.rule.observer.simulation;
    kernels.copyRow(contract.reward.address, this.future.address, block.count);
  }

  /** Evaluates the rule on a recalled step, and fills both targets. */
  assess(step: number): void {
    const { rule, future, hedged } = this;
    rule.evaluate(step);
    kernels.copyRow(future.address, hedged.address, rule.observer.simulation.block.count);
    rule.subtractGain(hedged);
    this.targets.run(step);
  }

  /** Moves `future` back over the step that was last assessed. */
  stepBack(step: number): void {
    this.rollBack.run(step);
  }
}
