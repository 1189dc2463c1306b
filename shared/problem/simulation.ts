import type { ContractPaths, OptionPaths } from '../contracts/contract.js';
import { Block, type Row } from '../formulas/block.js';
import { kernels } from '../kernels/paths.js';
import type { Market } from '../market/market.js';
import type { Model } from '../models/model.js';
import { inSubsteps, type SteppedPaths } from '../models/substeps.js';
import { QuasiRandomSource } from '../paths/quasi-random.js';
import { RandomSource, type PathRange } from '../paths/random.js';
import { RefiningSource } from '../paths/refining.js';
import type { Problem } from './problem.js';
import { withFrequentJumps } from './rare-jumps.js';
import { Ridge } from './ridge.js';
import { withDrifts } from './sampling.js';
import { driftsIn, steered, type Drifts } from './steering.js';

/** Paths in a block: as many as keep its rows near the processor. */
export function blockCapacity({ model, contract }: Problem): number {
  const rows = 3 * model.assets + contract.stateRows;
  return rows <= 400 ? 512 : rows <= 1200 ? 256 : 128;
}

/** What a simulation may do otherwise than its problem says. */
export interface Variation {
  readonly market?: Market;
  /** Twins follow the same Brownian paths: the fine one with the problem's substeps, and the coarse one without. */
  readonly twin?: 'fine' | 'coarse';
  /** Draws from Sobol's points, for a model that has a `law`. */
  readonly isQuasiRandom?: boolean;
  /** The caller sets `drifts` before every step, where the problem has a `steering`. */
  readonly steers?: boolean;
}

function randomSourceOf({ timeline, model, substeps }: Problem, block: Block, variation: Variation): RandomSource {
  if (variation.isQuasiRandom) return new QuasiRandomSource(block, timeline.split(substeps), model.assets);
  const isRefined = variation.twin === 'fine' && model.weakOrder !== undefined;
  return isRefined ? new RefiningSource(block, substeps) : new RandomSource(block);
}

/** A block of paths under a problem's model, with its contract's rows kept up to date. */
export class Simulation {
  readonly block: Block;
  readonly random: RandomSource;
  readonly model: SteppedPaths;
  readonly contract: ContractPaths;
  /** The holder's rights that are left: a state row, unless there is only ever one. */
  readonly rights: Row | 1;
  /** A state row under importance sampling: each path's likelihood ratio so far, which `model.discount` includes. */
  readonly likelihood?: Row;
  /** Where paths are steered. They take the place of the problem's constant ones. */
  readonly drifts?: Drifts;
  private readonly ridge?: Ridge;

  constructor(
    readonly problem: Problem,
    variation: Variation = {},
  ) {
    const { timeline, model, contract } = problem;
    const { market = model.market, twin, steers } = variation;
    const block = (this.block = new Block(blockCapacity(problem)));
    const random = (this.random = randomSourceOf(problem, block, variation));
    // An exact model's twins take the same substeps, and differ only in how they average.
    const substeps = twin === 'coarse' && model.weakOrder !== undefined ? 1 : problem.substeps;
    const withMeans = contract.averagesContinuously && twin !== 'coarse';
    const { sampling, jumpFactor, steering } = problem.spec;
    this.drifts = steers && steering ? driftsIn(block, model) : undefined;
    this.likelihood = sampling || jumpFactor || this.drifts ? block.state(1) : undefined;
    this.model = inSubsteps(this.asSampled(), { block, random, timeline, market }, substeps, withMeans);
    const { prices, meanPrices, discount } = this.model;
    this.contract = contract.attach({ block, timeline, market, prices, meanPrices, discount });
    this.rights = contract.rights > 1 ? block.state(contract.rights) : 1;
    if (problem.spec.bridgesRidge) this.ridge = new Ridge(problem, block, this.model, random, this.option.reward);
  }

  /** The contract as one payment on exercise, for a method that has refused any other. */
  get option(): OptionPaths {
    return this.contract.option as OptionPaths;
  }

  /** What exercising an option today pays; 0 if it cannot be. It starts the block anew. */
  rewardToday(): number {
    const { contract, problem, block } = this;
    this.start({ seed: 0, stage: 'today', first: 0, count: 1 });
    return contract.option && problem.timeline.canExercise[0] ? block.read(contract.option.reward)[0] : 0;
  }

  /** Gives every live path that many rights. */
  setRights(rights: number): void {
    if (this.rights !== 1) kernels.fill(this.rights.address, this.block.count, rights);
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
    this.update(0);
  }

  /** Takes the live paths from `times[step]` to the next time. */
  advance(step: number): void {
    this.model.step.run(step);
    this.update(step + 1);
  }

  private update(step: number): void {
    this.contract.update.run(step);
    this.ridge?.update(step);
  }

  private asSampled(): Model {
    const { problem, likelihood, drifts } = this;
    const { sampling, jumpFactor } = problem.spec;
    const modelOf = (own: Problem): Model =>
      jumpFactor && likelihood && !drifts ? withFrequentJumps(own, jumpFactor, likelihood) : own.model;
    const model = problem.drawnFrom?.(modelOf) ?? modelOf(problem);
    if (drifts && likelihood) return steered(model, drifts, likelihood);
    return sampling && likelihood ? withDrifts(model, sampling, likelihood) : model;
  }
}
