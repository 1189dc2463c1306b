import { SHARED_COPIES } from '../kernels/layouts.js';
import { arena, kernels } from '../kernels/paths.js';
import type { Schedule } from './block.js';

const CELL_BYTES = SHARED_COPIES * Float32Array.BYTES_PER_ELEMENT;

/** A program's constants and schedules in kernel memory, each in a cell of as many copies as the kernel reads at once. */
export class SharedValues {
  private readonly cells = new Map<number | Schedule, number>();
  private readonly schedules: readonly Schedule[];
  private readonly first: number;
  /** Where values wait to be copied into their cells. */
  private readonly staging: number;
  /** Every block of paths asks for the same values. */
  private readonly byStep: Float32Array[] = [];

  constructor(values: ReadonlySet<number | Schedule>) {
    const constants = [...values].filter((value) => typeof value === 'number');
    this.schedules = [...values].filter((value) => typeof value === 'function');
    this.first = arena.allocate(values.size * CELL_BYTES);
    [...this.schedules, ...constants].forEach((value, i) => this.cells.set(value, this.first + i * CELL_BYTES));
    this.staging = arena.allocate(values.size * Float32Array.BYTES_PER_ELEMENT);
    this.write(Float32Array.from(constants), this.first + this.schedules.length * CELL_BYTES);
  }

  get hasSchedules(): boolean {
    return this.schedules.length > 0;
  }

  addressOf(value: number | Schedule): number {
    return this.cells.get(value) as number;
  }

  /** Gives the schedules' cells their values at a step. */
  moveTo(step: number): void {
    this.write((this.byStep[step] ??= Float32Array.from(this.schedules, (schedule) => schedule(step))), this.first);
  }

  private write(values: Float32Array, cells: number): void {
    arena.setFloat32(this.staging, values);
    kernels.shareValues(this.staging, values.length, cells);
  }
}
