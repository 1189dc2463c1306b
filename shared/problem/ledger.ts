import type { Row } from '../formulas/block.js';
import { arena, kernels } from '../kernels/paths.js';
import type { Settlement } from './settlement.js';
import type { Simulation } from './simulation.js';

/** The numbers kept for each line: the paths that it happened on, and the sums of its amounts and of their squares. */
export const SUMS_A_LINE = 3;

/** Adds up a contract's table of cash flows, and the holder's exercises, as paths are settled. */
export class Ledger {
  /** Paths exercised, by step; under importance sampling, their likelihood ratios. */
  readonly exercised: number[];
  private readonly scratch = arena.allocate(8 * SUMS_A_LINE);
  private readonly length: number;
  private readonly sums: number;

  constructor(private readonly simulation: Simulation) {
    this.exercised = simulation.problem.timeline.times.map(() => 0);
    this.length = SUMS_A_LINE * simulation.problem.contract.cashFlowLines.length;
    this.sums = arena.allocate(8 * this.length);
  }

  book(step: number, { taken, going }: Settlement): void {
    const { block, contract } = this.simulation;
    for (const { line, choice, happens, amount } of contract.bookings?.[step] ?? []) {
      const [first, second]: Row[] = happens ? [happens, going[choice] ?? happens] : [taken[choice], taken[choice]];
      kernels.tally(first.address, second.address, amount.address, block.count, this.sums + 8 * SUMS_A_LINE * line);
    }
  }

  countExercises(step: number, { address }: Row): void {
    const { block, likelihood } = this.simulation;
    if (!likelihood) {
      this.exercised[step] += kernels.countFlagged(address, block.count);
      return;
    }
    const sums = arena.float64(this.scratch, SUMS_A_LINE).fill(0);
    kernels.tally(address, address, likelihood.address, block.count, this.scratch);
    this.exercised[step] += sums[1];
  }

  read(): number[] {
    return Array.from(arena.float64(this.sums, this.length));
  }
}
