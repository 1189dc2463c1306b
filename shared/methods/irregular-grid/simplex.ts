import type { GridKernels } from './kernels.js';

/** Minimise `costs` · x where `matrix` x = `rightSide` and x ≥ 0. Costs are not negative; entries are of size 1. */
export interface LinearProgram {
  readonly matrix: readonly (readonly number[])[];
  readonly rightSide: readonly number[];
  readonly costs: readonly number[];
}

const STATUSES = ['optimal', 'infeasible', 'undecided'] as const;

/** `optimal` means that the solution's residual was checked; `undecided`, that rounding defeated the solver. */
export type Status = (typeof STATUSES)[number];

/** The kernels' dual simplex, for programs of one height. Only the newest instance may be used. */
export class DualSimplex {
  private readonly rightSide: number;
  private readonly costs: number;
  private readonly basis: number;
  private readonly values: number;

  constructor(
    private readonly grid: GridKernels,
    private readonly rows: number,
    mostColumns: number,
  ) {
    const { kernels, arena } = grid;
    const width = 16 * Math.ceil(mostColumns / 16);
    this.rightSide = arena.allocate(8 * rows);
    this.costs = arena.allocate(8 * width);
    this.basis = arena.allocate(4 * rows);
    this.values = arena.allocate(8 * rows);
    const room = arena.allocate(8 * (rows + 4) * (rows + width + 8));
    kernels.openProgram(rows, width, this.rightSide, this.costs, this.basis, this.values, room);
  }

  /** Poses any program; the grid's own are posed inside the kernels. */
  pose({ matrix, rightSide, costs }: LinearProgram): void {
    const { kernels, arena } = this.grid;
    matrix.forEach((entries, row) => entries.forEach((entry, column) => kernels.setEntry(row, column, entry)));
    arena.float64(this.rightSide, this.rows).set(rightSide);
    arena.float64(this.costs, costs.length).set(costs);
  }

  /** Solves the program that was last posed, which uses up its costs. No feasible x may cost over `ceiling`. */
  solve(columns: number, ceiling = Infinity): Status {
    return STATUSES[this.grid.kernels.solveProgram(columns, ceiling)];
  }

  /** The positive entries of an optimal x. */
  solution(): { column: number; value: number }[] {
    const basis = this.grid.arena.int32(this.basis, this.rows);
    const values = this.grid.arena.float64(this.values, this.rows);
    const positive = [];
    for (let row = 0; row < this.rows; row++) {
      if (values[row] > 0) positive.push({ column: basis[row], value: values[row] });
    }
    return positive;
  }
}
