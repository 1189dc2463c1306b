import { tableOf, type Row } from '../../../formulas/block.js';
import { MOST_TERMS } from '../../../kernels/layouts.js';
import { arena, kernels } from '../../../kernels/paths.js';
import { controlTerms, triangleSize, valueTerms, type Product } from '../basis/shape.js';
import type { PolicyRule } from '../policy/rule.js';

/** Sums one regression's normal equations in each cell of a rule's partition. */
export class NormalEquations {
  /** Terms with the target, padded to the kernel's multiple of four. */
  private readonly size: number;
  private readonly rows: number;
  private readonly columns: number;
  private readonly pairs: number;
  private readonly bufferBytes: number;
  private readonly buffers: number;
  private readonly sums: number;

  /** A term's two numbers index `factors`. Each path's terms and target are multiplied by its `weight`. */
  private constructor(
    private readonly rule: PolicyRule,
    readonly cells: number,
    private readonly terms: readonly Product[],
    factors: readonly Row[],
    { weight, target }: Observation,
  ) {
    const one = rule.observer.simulation.block.scratch();
    kernels.fill(one.address, rule.observer.simulation.block.capacity, 1);
    const rows = [weight, one, ...factors, target];
    this.size = Math.ceil((terms.length + 1) / 4) * 4;
    if (this.size > MOST_TERMS) throw new RangeError(`a regression has ${this.size} terms, but room for ${MOST_TERMS}`);
    const pairs = new Int32Array(2 * this.size);
    pairs.set([...terms.flat(), factors.length + 1, 0].map((factor) => factor + 1));
    this.rows = tableOf(rows);
    this.columns = rows.length;
    this.pairs = arena.store(pairs);
    this.bufferBytes = kernels.bufferBytes(rows.length);
    this.buffers = arena.allocate(cells * this.bufferBytes);
    this.sums = arena.allocate(cells * this.size * this.size * 8);
  }

  static ofValue(rule: PolicyRule, cells: number, observation: Observation): NormalEquations {
    return new NormalEquations(rule, cells, valueTerms(rule.shape), rule.centred, observation);
  }

  static ofControls(rule: PolicyRule, cells: number, observation: Observation): NormalEquations {
    const { coefficientFeatures } = rule.shape;
    const terms = controlTerms(rule.shape).map(([variate, factor]): Product => [
      coefficientFeatures + 1 + variate,
      factor,
    ]);
    return new NormalEquations(
      rule,
      cells,
      terms,
      [...rule.centred.slice(0, coefficientFeatures), ...rule.observer.controlVariates],
      observation,
    );
  }

  /** Adds the block's live paths, which the rule must have located. */
  add(): void {
    const { cells, observer } = this.rule;
    const { count } = observer.simulation.block;
    for (let path = 0; path < count; path++) {
      path = kernels.bufferPaths(this.rows, this.columns, cells.address, path, count, this.buffers);
      if (path < count) this.flush(this.rule.cellOf(path));
    }
  }

  /** Gives a cell's lower triangle, row by row with the target's last, and starts the cell afresh. */
  take(cell: number): Float64Array {
    this.flush(cell);
    const { size } = this;
    const square = arena.float64(this.sums + cell * size * size * 8, size * size);
    const triangle = new Float64Array(triangleSize(this.terms.length));
    for (let row = 0, at = 0; row <= this.terms.length; row++) {
      for (let column = 0; column <= row; column++) triangle[at++] = square[row * size + column];
    }
    square.fill(0);
    return triangle;
  }

  private flush(cell: number): void {
    kernels.flushBuffer(
      this.buffers + cell * this.bufferBytes,
      this.pairs,
      this.size,
      this.sums + cell * this.size * this.size * 8,
    );
  }
}

export interface Observation {
  /** The square root of the path's weight in the regression; 0 leaves it out. */
  readonly weight: Row;
  readonly target: Row;
}
