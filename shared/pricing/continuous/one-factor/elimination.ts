/** The rows of diagonalᵢ vᵢ − belowᵢ vᵢ₋₁ − aboveᵢ vᵢ₊₁. */
export type Tridiagonal = Readonly<Record<'below' | 'above' | 'diagonal', Float64Array>>;

/** Thomas's algorithm, with its divisions done once for all the steps that share a matrix and its `fixed` nodes. */
export class Elimination {
  private readonly perPivots: Float64Array;
  private readonly ofBelow: Float64Array;
  private readonly ofAbove: Float64Array;

  constructor(
    private readonly matrix: Tridiagonal,
    private readonly fixed: Uint8Array,
  ) {
    [this.perPivots, this.ofBelow, this.ofAbove] = Array.from({ length: 3 }, () => new Float64Array(fixed.length));
  }

  /** Takes in a change to the matrix or to the fixed nodes, none of it before the node `first`. */
  prepare(first: number): void {
    const { matrix, fixed, perPivots, ofBelow, ofAbove } = this;
    const { below, above, diagonal } = matrix;
    let ratio = first > 0 ? ofAbove[first - 1] : 0;
    for (let i = first; i < fixed.length; i++) {
      const perPivot = fixed[i] === 1 ? 0 : 1 / (diagonal[i] - below[i] * ratio);
      perPivots[i] = perPivot;
      ofBelow[i] = below[i] * perPivot;
      ofAbove[i] = ratio = above[i] * perPivot;
    }
  }

  /** Writes the `values` whose rows come to `targets`, and that are `rewards` at the fixed nodes. */
  solve(targets: Float64Array, rewards: Float64Array, values: Float64Array): void {
    const { fixed, perPivots, ofBelow, ofAbove } = this;
    let value = 0;
    for (let i = 0; i < values.length; i++) {
      values[i] = value = fixed[i] === 1 ? rewards[i] : targets[i] * perPivots[i] + ofBelow[i] * value;
    }
    for (let i = values.length - 2; i >= 0; i--) values[i] = value = values[i] + ofAbove[i] * value;
  }
}
