import type { Row } from '../formulas/block.js';
import { arena, kernels } from '../kernels/paths.js';
import { mergeMoments, momentsOf, NO_MOMENTS, type Moments } from '../numerics/moments.js';
import type { PathRange } from '../paths/random.js';
import { Ledger } from './ledger.js';
import { exerciseWhere, Settlement, type Decision } from './settlement.js';
import type { Simulation } from './simulation.js';

interface Rule {
  /** Looks at the live paths at every time but the last, and decides. Keep what `control` needs in state rows. */
  decide(step: number): void;
  /** After a step, subtracts from `cash` a discounted gain whose mean was zero before it: a control variate. */
  control?(step: number, cash: Row): void;
}

/** Says when to exercise an option. Whatever it says, its value on fresh paths is a lower bound. */
export interface StoppingRule extends Rule {
  /** 1 for the paths that should stop, and 0 for the rest. It is heeded only where exercise is open. */
  readonly stops: Row;
}

/** Makes all of a contract's choices, for both sides. */
export interface DecisionRule extends Rule {
  readonly decisions: readonly Decision[];
}

/** What a rule earned; see `LowerBoundResult` in common.proto. */
export interface Earnings {
  readonly value: Moments;
  readonly controlGain: Moments;
  readonly largestPayment: number;
  readonly exercised: readonly number[];
  readonly steps: number;
  /** What exercising an option today pays. All paths would agree on that choice, so it is left to the caller. */
  readonly rewardToday: number;
  readonly paying: number;
  readonly totalLife: number;
  readonly cashFlows: readonly number[];
}

/** Follows a rule along a simulation's paths, dropping each as it ends. Build it after the rule. */
export class Walk {
  /** Path-steps simulated so far. */
  steps = 0;
  private paying = 0;
  private totalLife = 0;
  private ledger?: Ledger;
  /** State rows: less the control variates' gains so far, and where each path stood when it set out. */
  private readonly cash: Row;
  private readonly origins: Row;
  /** A state row, where a contract may pay and go on. */
  private readonly paidSoFar?: Row;
  /** In the order in which the paths set out: what each was paid, and that less its gains. */
  private readonly payments: Row;
  private readonly outcomes: Row;
  /** By step. */
  private readonly settlements: readonly (Settlement | undefined)[];
  private readonly list: number;
  private readonly everyPath: number;

  /** Without a rule, nobody chooses before the last date. */
  constructor(
    readonly simulation: Simulation,
    private readonly rule?: StoppingRule | DecisionRule,
  ) {
    const { block, contract, problem } = simulation;
    [this.cash, this.origins] = block.states(2);
    if (!contract.option) this.paidSoFar = block.state();
    [this.payments, this.outcomes] = block.scratches(2);
    this.list = block.scratch().address;
    this.everyPath = arena.store(Int32Array.from({ length: block.capacity }, (_, path) => path));
    const passive = new Settlement(simulation);
    const byRule =
      rule &&
      new Settlement(simulation, (program) =>
        'stops' in rule ? [exerciseWhere(program, contract.choices[0], rule.stops)] : rule.decisions,
      );
    const onTheWay = contract.settles.map((settles, step) =>
      settles ? (contract.chooses[step] && byRule) || passive : undefined,
    );
    this.settlements = onTheWay.with(problem.timeline.steps, Settlement.atMaturity(simulation));
  }

  /**
   * Takes the live paths on from `from`, where the rule has looked at them and they have been settled.
   * Returns what each earned, discounted to today and less its control variates' gains, in the order in which they stood.
   */
  finish(from: number): Float32Array {
    return this.goOn(from, this.setOut());
  }

  /** Takes a batch of fresh paths from today to their ends, and returns what each earned, as `finish` does. */
  follow(batch: PathRange): Float32Array {
    const { simulation, rule } = this;
    // All paths are alike today, so unless they are to be settled, one is looked at and then copied.
    simulation.start(this.settlements[0] ? batch : { ...batch, count: 1 });
    if (simulation.problem.timeline.steps > 0) rule?.decide(0);
    if (!this.settlements[0]) {
      simulation.block.appendCopies(simulation.block, 0, batch.count - 1);
      simulation.random.seed(batch, batch.first);
    }
    this.setOut();
    this.settle(0);
    return this.goOn(0, batch.count);
  }

  /** Runs fresh paths from today. `onBatch` is told what each batch earned, in order. */
  earn(paths: PathRange, onBatch?: (value: Moments) => void): Earnings {
    const { simulation } = this;
    const ledger = (this.ledger = new Ledger(simulation));
    const rewardToday = simulation.rewardToday();
    let [value, controlGain, largestPayment] = [NO_MOMENTS, NO_MOMENTS, 0];
    for (const batch of simulation.batches(paths)) {
      const own = momentsOf(this.follow(batch));
      onBatch?.(own);
      value = mergeMoments(value, own);
      const row = arena.float32(this.payments.address, batch.count);
      for (let path = 0; path < row.length; path++)
        if (Math.abs(row[path]) > largestPayment) largestPayment = Math.abs(row[path]);
      // The payments become the gains.
      kernels.addMultiple(this.outcomes.address, -1, this.payments.address, batch.count);
      controlGain = mergeMoments(controlGain, momentsOf(row));
    }
    const { exercised } = ledger;
    const { steps, paying } = this;
    return {
      value,
      controlGain,
      largestPayment,
      exercised,
      steps,
      rewardToday,
      paying,
      totalLife: ledger.weightedLife(paths.count) ?? this.totalLife,
      cashFlows: ledger.read(paths.count),
    };
  }

  private setOut(): number {
    const { count } = this.simulation.block;
    kernels.fill(this.cash.address, count, 0);
    if (this.paidSoFar) kernels.fill(this.paidSoFar.address, count, 0);
    kernels.copyRow(this.everyPath, this.origins.address, count);
    return count;
  }

  private goOn(from: number, count: number): Float32Array {
    const { simulation, rule } = this;
    const { block, problem } = simulation;
    for (let step = from + 1; block.count > 0; step++) {
      simulation.advance(step - 1);
      rule?.control?.(step - 1, this.cash);
      this.steps += block.count;
      if (step < problem.timeline.steps) rule?.decide(step);
      this.settle(step);
    }
    return arena.float32(this.outcomes.address, count);
  }

  private settle(step: number): void {
    const settlement = this.settlements[step];
    if (!settlement) return;
    const { block, problem, rights } = this.simulation;
    const { count } = block;
    settlement.run(step);
    this.ledger?.book(step, settlement);
    if (typeof rights === 'object') kernels.addMultiple(settlement.exercises.address, -1, rights.address, count);
    if (this.paidSoFar) kernels.addMultiple(settlement.paid.address, 1, this.paidSoFar.address, count);

    const isLast = step === problem.timeline.steps;
    const list = isLast ? this.everyPath : this.list;
    const ending = isLast ? count : kernels.listFlagged(settlement.ends.address, count, list);
    const { cash, origins, outcomes, payments, paidSoFar = settlement.paid } = this;
    this.paying += kernels.payOut(
      cash.address,
      paidSoFar.address,
      origins.address,
      list,
      ending,
      outcomes.address,
      payments.address,
    );
    this.totalLife += ending * problem.timeline.times[step];
    if (isLast) block.count = 0;
    else block.drop(list, ending);
  }
}
