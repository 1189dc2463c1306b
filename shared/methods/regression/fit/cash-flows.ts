import type { Row } from '../../../formulas/block.js';
import { Program } from '../../../formulas/program.js';
import { kernels } from '../../../kernels/paths.js';
import { Settlement } from '../../../problem/settlement.js';
import type { PolicyRule } from '../policy/rule.js';
import type { Observation } from './normal-equations.js';

/** Carries paths' controlled cash flows backwards under a rule, and sets the targets that the regressions explain. */
export class CashFlows {
  /** For each number of rights, from 1: what each path earns from the next time on, discounted and less its gains. */
  readonly futures: readonly Row[];
  /** For the value: the cash flow less this step's gain. */
  readonly value: Observation;
  /** For the control variates: the cash flow less its fitted mean. */
  readonly residual: Observation;
  /** Of the number of rights in hand: its future, that less this step's gain, and the same for one right fewer. */
  private readonly future: Row;
  private readonly controlled: Row;
  private readonly afterExercise: Row;
  private readonly targets: Program;
  private readonly settlement: Settlement;
  private readonly lastSettlement: Settlement;
  private readonly rollBack: Program;

  constructor(private readonly rule: PolicyRule) {
    const { unit, simulation } = rule.observer;
    const { block, contract, problem, rights } = simulation;
    this.futures = block.scratches(problem.contract.rights);
    this.future = rights === 1 ? this.futures[0] : block.scratch();
    [this.controlled, this.afterExercise] = block.scratches(2);
    const { future, controlled, afterExercise } = this;

    this.targets = new Program(block);
    const targets = this.targets.with({
      future,
      controlled,
      unit,
      alive: contract.alive ?? 1,
      continuation: rule.continuation,
    });
    const weight = targets.keep('alive');
    this.value = { weight, target: targets.keep('controlled / unit') };
    this.residual = { weight, target: targets.keep('(future - continuation) / unit') };

    this.settlement = new Settlement(simulation, () => rule.decisions);
    this.lastSettlement = Settlement.atMaturity(simulation);
    const { paid, ends, exercises } = this.settlement;
    const later = rights === 1 ? 'controlled' : 'if(exercises, afterExercise, controlled)';
    this.rollBack = new Program(block);
    this.rollBack
      .with({ paid, ends, exercises, controlled, afterExercise })
      .set(future, `paid + if(ends, 0, ${later})`);
  }

  /** Starts from the last date's payments, with the block at maturity. */
  start(): void {
    const { simulation } = this.rule.observer;
    this.futures.forEach((future, i) => {
      simulation.setRights(i + 1);
      this.lastSettlement.run(simulation.problem.timeline.steps);
      this.copy(this.lastSettlement.paid, future);
    });
  }

  /**
   * On a recalled step, fills both targets for each number of rights in turn, and calls `visit`.
   * If it `stepsBack`, it also moves the futures back over the step.
   */
  assess(step: number, visit: () => void, stepsBack = false): void {
    const { rule, future, controlled } = this;
    const { simulation } = rule.observer;
    rule.locate(step);
    this.futures.forEach((own, i) => {
      simulation.setRights(i + 1);
      rule.evaluate(step);
      if (i > 0) this.copy(controlled, this.afterExercise);
      this.copy(own, future);
      this.copy(future, controlled);
      rule.subtractGain(controlled);
      this.targets.run(step);
      visit();
      if (!stepsBack) return;
      if (!simulation.contract.settles[step]) return this.copy(controlled, own);
      this.settlement.run(step);
      this.rollBack.run(step);
      this.copy(future, own);
    });
  }

  private copy(from: Row, to: Row): void {
    if (from !== to) kernels.copyRow(from.address, to.address, this.rule.observer.simulation.block.count);
  }
}
