import type { Row } from '../formulas/block.js';
import { arena, kernels } from '../kernels/paths.js';
import { sum } from '../numerics/elementary.js';
import type { Settlement } from './settlement.js';
import type { Simulation } from './simulation.js';

/** The numbers kept for each line: the paths that it happened on, and the sums of its amounts and of their squares. */
export const SUMS_A_LINE = 3;

/**
 * Adds up a contract's table of cash flows, and the holder's exercises, as paths are settled. Under importance sampling
 * a path counts by its likelihood ratio. The table's chances are shares of all paths' ratios, so a sure payment has 1.
 */
export class Ledger {
  /** Paths exercised, by step. */
  readonly exercised: number[];
  /** Whether the table's paths count by their ratios. */
  private readonly isWeighted: boolean;
  /** If so: the ratios of the paths that a line happened on, and by step those of the paths that came to it and ended. */
  private readonly ratios: Record<'happened' | 'came' | 'ended', number[]>;
  private readonly scratch = arena.allocate(8 * SUMS_A_LINE);
  private readonly length: number;
  private readonly sums: number;

  constructor(private readonly simulation: Simulation) {
    const { contract, timeline } = simulation.problem;
    const byStep = (): number[] => timeline.times.map(() => 0);
    this.exercised = byStep();
    this.isWeighted = simulation.likelihood !== undefined && contract.cashFlowLines.length > 0;
    this.ratios = { happened: contract.cashFlowLines.map(() => 0), came: byStep(), ended: byStep() };
    this.length = SUMS_A_LINE * contract.cashFlowLines.length;
    this.sums = arena.allocate(8 * this.length);
  }

  book(step: number, { taken, going, ends, exercises }: Settlement): void {
    const { block, contract, problem, likelihood } = this.simulation;
    const { happened, came, ended } = this.ratios;
    for (const { line, choice, happens, amount } of contract.bookings?.[step] ?? []) {
      const [first, second]: Row[] = happens ? [happens, going[choice] ?? happens] : [taken[choice], taken[choice]];
      kernels.tally(first.address, second.address, amount.address, block.count, this.sums + 8 * SUMS_A_LINE * line);
      if (this.isWeighted) happened[line] += this.ratiosWhere(first, second);
    }
    this.exercised[step] += likelihood
      ? this.ratiosWhere(exercises)
      : kernels.countFlagged(exercises.address, block.count);
    if (!this.isWeighted) return;
    const all = this.ratiosWhere(likelihood as Row);
    came[step] += all;
    ended[step] += step === problem.timeline.steps ? all : this.ratiosWhere(ends);
  }

  /** The table's sums, for that many paths in all. */
  read(paths: number): number[] {
    const sums = Array.from(arena.float64(this.sums, this.length));
    if (!this.isWeighted) return sums;
    const { happened, came, ended } = this.ratios;
    let endedBefore = 0;
    this.simulation.contract.bookings?.forEach((bookings, step) => {
      for (const { line } of bookings) sums[SUMS_A_LINE * line] = paths * (happened[line] / (came[step] + endedBefore));
      endedBefore += ended[step];
    });
    return sums;
  }

  /** The years that so many paths last in all under the model's own measure; nothing unless the table's are weighted. */
  weightedLife(paths: number): number | undefined {
    const { ended } = this.ratios;
    const { times } = this.simulation.problem.timeline;
    return this.isWeighted ? (paths * sum(ended.map((ratio, step) => ratio * times[step]))) / sum(ended) : undefined;
  }

  /** The sum of the likelihood ratios of the live paths on which both rows are not 0. */
  private ratiosWhere(first: Row, second = first): number {
    const { block, likelihood } = this.simulation;
    const sums = arena.float64(this.scratch, SUMS_A_LINE).fill(0);
    kernels.tally(first.address, second.address, (likelihood as Row).address, block.count, this.scratch);
    return sums[1];
  }
}
