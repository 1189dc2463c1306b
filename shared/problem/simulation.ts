import type { ContractPaths } from '../contracts/contract.js';
import { Block } from '../formulas/block.js';
import type { Market } from '../market/market.js';
import { inSubsteps, type SteppedPaths } from '../models/substeps.js';
import { RandomSource, type PathRange } from '../paths/random.js';
import type { Problem } from './problem.js';

/** Paths in a block: as many as keep its rows near the processor. */
export function blockCapacity({ model, contract }: Problem): number {
  const rows = 3 * model.assets + contract.stateRows;
  return rows <= 400 ? 512 : rows <= 1200 ? 256 : 128;
}

/** What a simulation may do otherwise than its problem says. */
export interface Variation {
  readonly market?: Market;
  /** Ignores the problem's substeps, but follows the paths that a simulation with them draws. */
  readonly asCoarseTwin?: boolean;
}

/** A block of paths under a problem's model, with its contract's reward kept up to date. */
export class Simulation {
  readonly block: Block;
  readonly random: RandomSource;
  readonly model: SteppedPaths;
  readonly contract: ContractPaths;

  constructor(
    readonly problem: Problem,
    { market = problem.model.market, asCoarseTwin = false }: Variation = {},
  ) {
    const { timeline, model, contract, substeps } = problem;
    const block = (this.block = new Block(blockCapacity(problem)));
    // An exact model's twin takes the same substeps, and differs only in how it averages.
    const mergesDraws = asCoarseTwin && model.weakOrder !== undefined;
    const random = (this.random = new RandomSource(block, mergesDraws ? substeps : 1));
    const withMeans = contract.averagesContinuously && !asCoarseTwin;
    this.model = inSubsteps(model, { block, random, timeline, market }, mergesDraws ? 1 : substeps, withMeans);
    const { prices, meanPrices, discount } = this.model;
    this.contract = contract.attach({ block, timeline, prices, meanPrices, discount });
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
