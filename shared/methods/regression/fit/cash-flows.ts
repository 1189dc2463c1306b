import type { Row } from '../../../formulas/block.js';
import { Program } from '../../../formulas/program.js';
import { kernels } from '../../../kernels/paths.js';
import { Settlement } from '../../../problem/settlement.js';
import type { Simulation } from '../../../problem/simulation.js';
import type { PolicyRule } from '../policy/rule.js';
import type { Observation } from './normal-equations.js';

/**
 * The control variates are fitted to a cash flow that keeps this share of its distance from the fitted value at each
 * step back (Sutton, 1988). With all of it, each step's coefficients would add their error to the noise that earlier
 * ones are fitted in, which can run away over a hundred steps. With less, they would learn the fitted value's faults.
 */
const FADING = 0.9;

/** What paths earn, carried back over one step at a time. All of it is discounted, and less the later steps' gains. */
class Future {
  /** From the next time on, for each number of rights from 1. */
  readonly byRights: readonly Row[];
  /** The same for the number of rights in hand. */
  readonly inHand: Row;
  /** What waiting earns from this time on, with those rights and with one fewer. */
  readonly waiting: Row;
  private readonly afterExercise: Row;
  private readonly rollBack: Program;

  constructor(
    private readonly simulation: Simulation,
    { paid, ends, exercises }: Settlement,
  ) {
    const { block, problem, rights } = simulation;
    this.byRights = block.scratches(problem.contract.rights);
    this.inHand = rights === 1 ? this.byRights[0] : block.scratch();
    [this.waiting, this.afterExercise] = block.scratches(2);
    const { inHand, waiting, afterExercise } = this;
    const later = rights === 1 ? 'waiting' : 'if(exercises, afterExercise, waiting)';
    this.rollBack = new Program(block);
    this.rollBack.with({ paid, ends, exercises, waiting, afterExercise }).set(inHand, `paid + if(ends, 0, ${later})`);
  }

  endWith(rights: number, paid: Row): void {
    this.copy(paid, this.byRights[rights - 1]);
  }

  /** Rights must be taken in rising order. `waiting` starts as `inHand`. */
  take(rights: number): void {
    if (rights > 1) this.copy(this.waiting, this.afterExercise);
    this.copy(this.byRights[rights - 1], this.inHand);
    this.copy(this.inHand, this.waiting);
  }

  /** Any settlement of the step must have run. */
  stepBack(rights: number, step: number): void {
    const settles = this.simulation.contract.settles[step];
    if (settles) this.rollBack.run(step);
    this.copy(settles ? this.inHand : this.waiting, this.byRights[rights - 1]);
  }

  private copy(from: Row, to: Row): void {
    if (from !== to) kernels.copyRow(from.address, to.address, this.simulation.block.count);
  }
}

/** Carries paths' controlled cash flows backwards under a rule, and sets the targets that the regressions explain. */
export class CashFlows {
  /** All that is carried from one step to the one before. */
  readonly carried: readonly Row[];
  /** For the value: the cash flow less this step's gain. */
  readonly value: Observation;
  /** For the control variates: the faded cash flow less its fitted mean. */
  readonly residual: Observation;
  private readonly futures: readonly [whole: Future, faded: Future];
  private readonly targets: Program;
  private readonly settlement: Settlement;
  private readonly lastSettlement: Settlement;

  constructor(private readonly rule: PolicyRule) {
    const { unit, simulation } = rule.observer;
    const { block, contract } = simulation;
    this.settlement = new Settlement(simulation, () => rule.decisions);
    this.lastSettlement = Settlement.atMaturity(simulation);
    const [whole, faded] = [new Future(simulation, this.settlement), new Future(simulation, this.settlement)];
    this.futures = [whole, faded];
    this.carried = [...whole.byRights, ...faded.byRights];

    this.targets = new Program(block);
    const targets = this.targets
      .with({ future: whole.inHand, controlled: whole.waiting, faded: faded.inHand, FADING })
      .with({ unit, alive: contract.alive ?? 1, continuation: rule.continuation })
      .define({ surprise: 'faded - continuation', gain: 'future - controlled' });
    const weight = targets.keep('alive');
    this.value = { weight, target: targets.keep('controlled / unit') };
    this.residual = { weight, target: targets.keep('surprise / unit') };
    targets.set(faded.waiting, 'continuation + FADING * (surprise - gain)');
  }

  /** Starts from the last date's payments, with the block at maturity. */
  start(): void {
    const { simulation } = this.rule.observer;
    const { contract, timeline } = simulation.problem;
    for (let rights = 1; rights <= contract.rights; rights++) {
      simulation.setRights(rights);
      this.lastSettlement.run(timeline.steps);
      for (const future of this.futures) future.endWith(rights, this.lastSettlement.paid);
    }
  }

  /**
   * On a recalled step, fills both targets for each number of rights in turn, and calls `visit`.
   * If it `stepsBack`, it also moves the futures back over the step.
   */
  assess(step: number, visit: () => void, stepsBack = false): void {
    const { rule, futures } = this;
    const { simulation } = rule.observer;
    rule.locate(step);
    for (let rights = 1; rights <= simulation.problem.contract.rights; rights++) {
      simulation.setRights(rights);
      rule.evaluate(step);
      for (const future of futures) future.take(rights);
      rule.subtractGain(futures[0].waiting);
      this.targets.run(step);
      visit();
      if (!stepsBack) continue;
      if (simulation.contract.settles[step]) this.settlement.run(step);
      for (const future of futures) future.stepBack(rights, step);
    }
  }
}
