import type { Row } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { arena, kernels } from '../kernels/paths.js';
import { mergeMoments, momentsOf, NO_MOMENTS, type Moments } from '../numerics/moments.js';
import type { PathRange } from '../paths/random.js';
import { exercising } from './exercise.js';
import type { Simulation } from './simulation.js';

/** Says when to exercise. Whatever it says, its value on fresh paths is a lower bound. */
export interface StoppingRule {
  /** Not 0 for the paths that should stop. It is heeded only where exercise is allowed and the reward is positive. */
  readonly stops: Row;
  /** Looks at the live paths at every time but the last, and fills `stops`. Keep what `control` needs in state rows. */
  decide(step: number): void;
  /** After a step, subtracts from `cash` a discounted gain whose mean was zero before it: a control variate. */
  control?(step: number, cash: Row): void;
}

/** What a rule earned from the first step after today; see `LowerBoundResult` in common.proto. */
export interface Earnings {
  readonly value: Moments;
  readonly controlGain: Moments;
  readonly largestPayment: number;
  readonly exercised: readonly number[];
  readonly steps: number;
  readonly rewardToday: number;
  readonly paying: number;
  readonly totalLife: number;
  readonly cashFlows: readonly number[];
}

/** Follows a stopping rule along a simulation's paths, dropping each as it stops. Build it after the rule. */
export class Walk {
  /** Paths exercised with a positive reward so far, by step. */
  readonly exercised: number[];
  /** Path-steps simulated so far. */
  steps = 0;
  private readonly cash: Row;
  private readonly origins: Row;
  private readonly outcomes: Row;
  private readonly paid: Row;
  private readonly leaving: Row;
  private readonly settle: Program;
  private readonly list: number;
  private readonly everyPath: number;

  /** Without a rule, paths are held to maturity. */
  constructor(
    readonly simulation: Simulation,
    private readonly rule?: StoppingRule,
  ) {
    const { block, contract, problem } = simulation;
    const { canExercise } = problem.timeline;
    this.exercised = canExercise.map(() => 0);
    [this.cash, this.origins] = block.states(2);
    [this.outcomes, this.paid] = block.scratches(2);
    this.list = block.scratch().address;
    this.everyPath = arena.store(Int32Array.from({ length: block.capacity }, (_, path) => path));
    this.settle = new Program(block);
    const exercises = exercising(this.settle, simulation, rule?.stops ?? 0);
    this.leaving = this.settle
      .with({ exercises, ended: contract.alive ? this.settle.with({ alive: contract.alive }).value('1 - alive') : 0 })
      .keep('exercises + ended');
  }

  /**
   * Takes the live paths on from `from`, where the rule has looked at them and they have not stopped.
   * Returns what each earned, discounted to today and less its control variates' gains, in the order in which they stood.
   */
  finish(from: number): Float32Array {
    const { simulation, rule, cash } = this;
    const { block, contract, problem } = simulation;
    const { count } = block;
    kernels.fill(cash.address, count, 0);
    kernels.copyRow(this.everyPath, this.origins.address, count);
    for (let step = from + 1; block.count > 0; step++) {
      simulation.advance(step - 1);
      rule?.control?.(step - 1, cash);
      this.steps += block.count;
      const last = step === problem.timeline.steps;
      if (!last) rule?.decide(step);
      if (!last && !contract.alive && !(rule && problem.timeline.canExercise[step])) continue;

      if (!last) this.settle.run(step);
      const list = last ? this.everyPath : this.list;
      const listed = last ? block.count : kernels.listFlagged(this.leaving.address, block.count, list);
      const { address: rewards } = contract.reward;
      this.exercised[step] += kernels.payOut(
        cash.address,
        rewards,
        this.origins.address,
        list,
        listed,
        this.outcomes.address,
        this.paid.address,
      );
      if (last) block.count = 0;
      else block.drop(list, listed);
    }
    return arena.float32(this.outcomes.address, count);
  }

  /** Takes a batch of fresh paths from today to their ends, and returns what each earned, as `finish` does. */
  follow(batch: PathRange): Float32Array {
    const { block, random } = this.simulation;
    // All paths are alike today, so one is looked at and then copied.
    this.simulation.start({ ...batch, count: 1 });
    this.rule?.decide(0);
    block.appendCopies(block, 0, batch.count - 1);
    random.seed(batch, batch.first);
    return this.finish(0);
  }

  /** Runs fresh paths from today. Exercising today is left to the caller, as all paths would agree on it. */
  earn(paths: PathRange): Earnings {
    const { simulation } = this;
    const { block, contract, problem } = simulation;
    simulation.start({ ...paths, count: 1 });
    const rewardToday = problem.timeline.canExercise[0] ? block.read(contract.reward)[0] : 0;
    let [value, controlGain, largestPayment] = [NO_MOMENTS, NO_MOMENTS, 0];
    for (const batch of problem.timeline.steps > 0 ? simulation.batches(paths) : []) {
      const outcomes = this.follow(batch);
      value = mergeMoments(value, momentsOf(outcomes));
      // The payments' row becomes that of the gains.
      const paid = arena.float32(this.paid.address, batch.count);
      for (let path = 0; path < paid.length; path++) if (paid[path] > largestPayment) largestPayment = paid[path];
      kernels.addMultiple(this.outcomes.address, -1, this.paid.address, batch.count);
      controlGain = mergeMoments(controlGain, momentsOf(paid));
    }
    return {
      value,
      controlGain,
      largestPayment,
      exercised: this.exercised,
      steps: this.steps,
      rewardToday,
      paying: 0,
      totalLife: 0,
      cashFlows: [],
    };
  }
}
