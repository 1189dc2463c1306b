import { valueAt, type Schedule } from './block.js';
import { applyToTimes, type Arithmetic } from './operations.js';

type Shared = number | Schedule;

/** Arithmetic on values that all paths share. Assets with the same terms get the same schedule, and so one lot of work. */
export class Schedules {
  private readonly numbers = new Map<Shared, number>();
  private readonly known = new Map<string, Schedule>();

  apply(operation: Arithmetic, a: Shared, b: Shared, c: Shared): Schedule {
    const key = `${operation} ${this.numberOf(a)} ${this.numberOf(b)} ${this.numberOf(c)}`;
    // Every block of paths asks for the same values.
    const values: number[] = [];
    const schedule: Schedule =
      this.known.get(key) ??
      ((step) => (values[step] ??= applyToTimes(operation, valueAt(a, step), valueAt(b, step), valueAt(c, step))));
    this.known.set(key, schedule);
    return schedule;
  }

  private numberOf(operand: Shared): number {
    if (!this.numbers.has(operand)) this.numbers.set(operand, this.numbers.size);
    return this.numbers.get(operand) as number;
  }
}
