import { arena, kernels } from '../kernels/paths.js';
import { tabulate } from '../numerics/elementary.js';

/** One float32 for each path of a block, in kernel memory. */
export class Row {
  constructor(readonly address: number) {}
}

/** A value that all paths share but that changes with the step. */
export type Schedule = (step: number) => number;

/** What a formula reads: a constant, a schedule, or a row. */
export type Operand = number | Schedule | Row;

export function valueAt(shared: number | Schedule, step: number): number {
  return typeof shared === 'number' ? shared : shared(step);
}

/** Allocates the table of addresses through which kernels reach a list of rows. */
export function tableOf(rows: readonly Row[]): number {
  return arena.store(Int32Array.from(rows, (row) => row.address));
}

/**
 * Paths that are stepped together, laid out row by row. The first `count` are live.
 * State rows follow their paths when others are dropped; scratch rows do not.
 */
export class Block {
  count = 0;
  /** Bytes between adjacent rows. The extra cache line keeps rows from competing for the same cache sets. */
  readonly stride: number;
  private readonly carried: Row[] = [];
  private readonly starts: [Row, number][] = [];
  private readonly temporaries: Row[] = [];
  private table = { address: 0, length: 0 };

  /** `capacity` is a multiple of 32. */
  constructor(readonly capacity: number) {
    this.stride = capacity * 4 + 64;
  }

  scratch(): Row {
    return this.scratches(1)[0];
  }

  /** Adjacent scratch rows. */
  scratches(length: number): Row[] {
    const first = arena.allocate(length * this.stride);
    return tabulate(length, (i) => new Row(first + i * this.stride));
  }

  /** A state row, which `restart` sets to `start` if one is given. */
  state(start?: number): Row {
    return this.states(1, start === undefined ? [] : [start])[0];
  }

  /** Adjacent state rows. */
  states(length: number, starts: readonly number[] = []): Row[] {
    const rows = this.scratches(length);
    this.carry(rows);
    starts.forEach((start, i) => this.starts.push([rows[i], start]));
    return rows;
  }

  /** Makes state rows of scratch rows. */
  carry(rows: readonly Row[]): void {
    for (const row of rows) this.carried.push(row);
  }

  /** A row that every program may overwrite while it runs. */
  temporary(index: number): Row {
    return (this.temporaries[index] ??= this.scratch());
  }

  /** The live paths' values, valid until the next allocation. */
  read(row: Row): Float32Array {
    return arena.float32(row.address, this.count);
  }

  restart(count: number): void {
    this.count = count;
    for (const [row, start] of this.starts) kernels.fill(row.address, count, start);
  }

  /** Removes the paths whose positions are listed, ascending, at address `list`. */
  drop(list: number, listed: number): void {
    kernels.dropPaths(this.stateTable(), this.carried.length, this.count, list, listed);
    this.count -= listed;
  }

  /**
   * Appends copies of a path of a block that was built the same way.
   * State rows that only this block has must have been allocated last, and are left as they are.
   */
  appendCopies(source: Block, path: number, copies: number): void {
    const rows = Math.min(this.carried.length, source.carried.length);
    kernels.copyPath(source.stateTable(), this.stateTable(), rows, path, this.count, copies);
    this.count += copies;
  }

  private stateTable(): number {
    const { length } = this.carried;
    if (this.table.length !== length) this.table = { address: tableOf(this.carried), length };
    return this.table.address;
  }
}
