import type { Row } from '../../../formulas/block.js';
import { Program } from '../../../formulas/program.js';
import { kernels } from '../../../kernels/paths.js';
import { exercising } from '../../../problem/exercise.js';
import type { PolicyRule } from '../policy/rule.js';
import type { Observation } from './normal-equations.js';

/** Carries paths' controlled cash flows backwards under a rule, and sets the targets that the regressions explain. */
export class CashFlows {
  /** What each path earns from the next time on, discounted and less its control variates' gains. */
  readonly future: Row;
  /** For the value: the cash flow less this step's gain. */
  readonly value: Observation;
  /** For the control variates: the cash flow less its fitted mean. */
  readonly residual: Observation;
  private readonly controlled: Row;
  private readonly targets: Program;
  private readonly rollBack: Program;

  constructor(private readonly rule: PolicyRule) {
    const { unit, simulation } = rule.observer;
    const { block, contract } = simulation;
    [this.future, this.controlled] = block.scratches(2);
    const { future, controlled } = this;
    const names = { future, controlled, unit, reward: contract.reward, alive: contract.alive ?? 1 };
    this.targets = new Program(block);
    const targets = this.targets.with({ ...names, continuation: rule.continuation });
    const weight = targets.keep('alive');
    this.value = { weight, target: targets.keep('controlled / unit') };
    this.residual = { weight, target: targets.keep('(future - continuation) / unit') };
    this.rollBack = new Program(block);
    const exercises = exercising(this.rollBack, simulation, rule.stops);
    this.rollBack.with({ ...names, exercises }).set(future, 'if(exercises, reward, if(alive, controlled, 0))');
  }

  /** Starts from the reward, with the block at maturity. */
  start(): void {
    const { block, contract } = this.rule.observer.simulation;
    kernels.copyRow(contract.reward.address, this.future.address, block.count);
  }

  /** Evaluates the rule on a recalled step, and fills both targets. */
  assess(step: number): void {
    const { rule, future, controlled } = this;
    rule.evaluate(step);
    kernels.copyRow(future.address, controlled.address, rule.observer.simulation.block.count);
    rule.subtractGain(controlled);
    this.targets.run(step);
  }

  /** Moves `future` back over the step that was last assessed. */
  stepBack(step: number): void {
    this.rollBack.run(step);
  }
}
