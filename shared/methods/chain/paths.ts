// Paths as a chain sees them. chain.proto says what stages, bins and tables are.
import type { Row } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import { arena, kernels } from '../../kernels/paths.js';
import type { Problem } from '../../problem/problem.js';
import { Simulation } from '../../problem/simulation.js';

/** Nanoseconds to find one path's bin and use it. */
export const BINNING_COST = 8;

/** The simulation step of each stage. */
export function stagesOf({ timeline }: Problem): number[] {
  return timeline.canExercise.flatMap((allowed, step) => (allowed && step > 0 ? [step] : []));
}

/** A simulation that moves from stage to stage, and the one number that the chain knows of each path. */
export class KeyedPaths {
  readonly simulation: Simulation;
  readonly stages: readonly number[];
  private readonly program: Program;
  private readonly keys: Row;

  /** `key` is a formula in `underlying`, `moneyness` and `discount`. */
  constructor(problem: Problem, key: string) {
    const { block, model, option } = (this.simulation = new Simulation(problem));
    const { underlying, moneyness, alive = 1 } = option;
    this.stages = stagesOf(problem);
    this.program = new Program(block);
    this.keys = this.program
      .with({ underlying, moneyness, discount: model.discount, alive, out: -Infinity })
      .keep(`if(alive, ${key}, out)`);
  }

  /** Takes the live paths to a stage from the one before it, or from today. */
  advanceTo(stage: number): void {
    for (let step = this.stages[stage - 1] ?? 0; step < this.stages[stage]; step++) this.simulation.advance(step);
  }

  /** The keys of paths that stand at a stage; −infinity for those that are knocked out. */
  keysAt(stage: number): Row {
    this.program.run(this.stages[stage]);
    return this.keys;
  }
}

/** Finds the bins of a block's paths, and reads tables by them. */
export class Binning {
  /** Entries of a table for each stage. */
  readonly size: number;
  private readonly floors: number;
  private readonly bins: Row;

  constructor(
    readonly paths: KeyedPaths,
    floors: Float32Array,
  ) {
    this.size = floors.length / paths.stages.length;
    this.floors = arena.store(floors);
    this.bins = paths.simulation.block.scratch();
  }

  /** The bins of paths that stand at a stage, valid until the next allocation. */
  binsAt(stage: number): Int32Array {
    this.find(stage);
    return arena.int32(this.bins.address, this.paths.simulation.block.count);
  }

  /** Makes the function that writes to `output` each path's entry in a table, at the stage where the paths stand. */
  reader(table: Float32Array, output: Row): (stage: number) => void {
    const address = arena.store(table);
    const { block } = this.paths.simulation;
    return (stage) => {
      this.find(stage);
      kernels.readByBin(this.bins.address, address + 4 * stage * this.size, block.count, output.address);
    };
  }

  private find(stage: number): void {
    const { paths, size } = this;
    const floors = this.floors + 4 * stage * size;
    kernels.findBins(paths.keysAt(stage).address, floors, size, paths.simulation.block.count, this.bins.address);
  }
}
