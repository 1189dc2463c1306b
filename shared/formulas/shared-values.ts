import { arena } from '../kernels/paths.js';
import type { Schedule } from './block.js';

/** A program's schedules and then its constants, as float32 in kernel memory. */
export class SharedValues {
  private readonly addresses = new Map<number | Schedule, number>();
  private readonly schedules: readonly Schedule[];
  private readonly first: number;
  /** Every block of paths asks for the same values. */
  private readonly byStep: Float32Array[] = [];

  constructor(values: ReadonlySet<number | Schedule>) {
    this.schedules = [...values].filter((value) => typeof value === 'function');
    const inOrder = [...this.schedules, ...[...values].filter((value) => typeof value === 'number')];
    this.first = arena.store(Float32Array.from(inOrder, (value) => (typeof value === 'number' ? value : 0)));
    inOrder.forEach((value, i) => this.addresses.set(value, this.first + i * Float32Array.BYTES_PER_ELEMENT));
  }

  get hasSchedules(): boolean {
    return this.schedules.length > 0;
  }

  addressOf(value: number | Schedule): number {
    return this.addresses.get(value) as number;
  }

  /** Gives the schedules their values at a step. */
  moveTo(step: number): void {
    this.byStep[step] ??= Float32Array.from(this.schedules, (schedule) => schedule(step));
    arena.setFloat32(this.first, this.byStep[step]);
  }
}
