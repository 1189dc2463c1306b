import type { Row } from '../../../formulas/block.js';
import { arena, kernels } from '../../../kernels/paths.js';
import type { PathRange } from '../../../paths/random.js';
import type { Observer } from '../basis/observer.js';

/** Copies of some rows of a block, one set in each of a number of slots. */
export class RowStore {
  private readonly first: number;

  /** `paths` is the most that a slot holds. */
  constructor(
    private readonly rows: readonly Row[],
    slots: number,
    private readonly paths: number,
  ) {
    this.first = arena.allocate(slots * rows.length * paths * 4);
  }

  put(slot: number, count: number): void {
    this.rows.forEach((row, i) => kernels.copyRow(row.address, this.address(slot, i), count));
  }

  take(slot: number, count: number): void {
    this.rows.forEach((row, i) => kernels.copyRow(this.address(slot, i), row.address, count));
  }

  private address(slot: number, row: number): number {
    return this.first + (slot * this.rows.length + row) * this.paths * 4;
  }
}

/** What a trace may take. A fit on more paths than it holds goes through them block by block. */
export const TRACE_BYTES = 96 * 1024 * 1024;

/** Kernels write this many paths at a time. */
const PATH_GRAIN = 16;

function stateRows({ features, unit, side, mustWait, simulation: { contract } }: Observer): Row[] {
  const ofChoices = contract.choices.flatMap(({ amount, thenPaid }) => [amount, thenPaid]);
  const all = [...features, unit, side, mustWait, contract.alive, contract.paid, ...ofChoices];
  return [...new Set(all)].filter((operand) => typeof operand === 'object');
}

/** The most paths that a trace holds: a multiple of `PATH_GRAIN`, and at least that. */
export function traceCapacity(observer: Observer): number {
  const bytesPerPath =
    4 * observer.simulation.problem.timeline.steps * (stateRows(observer).length + observer.controlVariates.length);
  return Math.max(1, Math.floor(TRACE_BYTES / bytesPerPath / PATH_GRAIN)) * PATH_GRAIN;
}

/** An observer's rows along whole paths, so that a fit can go through the steps backwards. */
export class Trace {
  /** Paths in each batch. */
  readonly batchSize: number;
  private readonly counts: number[] = [];
  private readonly states: RowStore;
  private readonly controls: RowStore;

  /** Makes room for `paths` paths, which `traceCapacity` must allow. */
  constructor(
    private readonly observer: Observer,
    paths: number,
  ) {
    const { block, problem } = observer.simulation;
    this.batchSize = Math.min(block.capacity, Math.ceil(paths / PATH_GRAIN) * PATH_GRAIN);
    const slots = Math.ceil(paths / this.batchSize) * problem.timeline.steps;
    this.states = new RowStore(stateRows(observer), slots, this.batchSize);
    this.controls = new RowStore(observer.controlVariates, slots, this.batchSize);
  }

  /** Simulates a batch to maturity as batch number `index`, and leaves the block there. */
  record(index: number, batch: PathRange): void {
    const { observer } = this;
    const { simulation } = observer;
    this.counts[index] = batch.count;
    simulation.start(batch);
    for (let step = 0; step < simulation.problem.timeline.steps; step++) {
      observer.look(step);
      this.states.put(this.slot(index, step), batch.count);
      simulation.advance(step);
      observer.lookBack(step);
      this.controls.put(this.slot(index, step), batch.count);
    }
  }

  /** Puts the observer's rows back as they were before a step, and its control variates as they were after it. */
  recall(index: number, step: number): void {
    const count = (this.observer.simulation.block.count = this.counts[index]);
    this.states.take(this.slot(index, step), count);
    this.controls.take(this.slot(index, step), count);
  }

  private slot(index: number, step: number): number {
    return index * this.observer.simulation.problem.timeline.steps + step;
  }
}
