import type { ContractPaths } from '../contracts/contract.js';
import type { Market, ModelPaths } from '../models/model.js';
import type { Problem } from '../study/problem.js';
import { Block } from './block.js';
import { RandomSource, type PathRange } from './random.js';

/** Paths in a block: as many as keep its rows near the processor. */
export function blockCapacity({ model, contract }: Problem): number {
  const rows = 3 * model.assets + contract.stateRows;
  return rows <= 400 ? 512 : rows <= 1200 ? 256 : 128;
}

/** A block of paths under a problem's model, with its contract's reward kept up to date. */
export class Simulation {
  readonly block: Block;
  readonly random: RandomSource;
  readonly model: ModelPaths;
  readonly contract: ContractPaths;

  constructor(
    readonly problem: Problem,
    market: Market = problem.model.market,
  ) {
    const { timeline } = problem;
    const block = (this.block = new Block(blockCapacity(problem)));
    this.random = new RandomSource(block);
    this.model = problem.model.simulate({ block, random: this.random, timeline, market });
    this.contract = problem.contract.attach({
      block,
      timeline,
      prices: this.model.prices,
      discount: this.model.discount,
    });
  }

  /** Cuts a range of paths into the ranges that fill the block in turn. */
  *batches(paths: PathRange, capacity = this.block.capacity): Generator<PathRange> {
    const { seed, stage, first, count } = paths;
    for (let done = 0; done < count; done += capacity) {
      yield { seed, stage, first: first + done, count: Math.min(capacity, count - done) };
    }
  }

  /** Puts a batch of paths at today. */
  start(batch: PathRange): void {
    this.block.restart(batch.count);
    this.random.seed(batch, batch.first);
    this.contract.update.run(0);
  }

  /** Takes the live paths from `times[step]` to the next time. */
  advance(step: number): void {
    this.model.step.run(step);
    this.contract.update.run(step + 1);
  }
}
