// The Brownian paths of a plain `RandomSource`, on shorter steps. Each whole step's normals are drawn as that would draw
// them, and a Brownian bridge on further ones shares them out among the substeps.
import type { Block, Row } from '../formulas/block.js';
import { kernels } from '../kernels/paths.js';
import { RandomSource, type Stream } from './random.js';

/** For a model that makes one call of `normals` on each substep. */
export class RefiningSource extends RandomSource {
  private readonly details: RandomSource;
  /** For each row: the sum of its normals over the substeps that are left, scaled to a variance of 1. */
  private readonly rests: Row[] = [];
  private substep = 0;

  constructor(
    block: Block,
    private readonly substeps: number,
  ) {
    super(block);
    this.details = new RandomSource(block);
  }

  override seed({ seed, stage }: Stream, first: number): void {
    super.seed({ seed, stage }, first);
    this.details.seed({ seed, stage: `${stage}-details` }, first);
    this.substep = 0;
  }

  override normals(rows: readonly Row[]): void {
    const { block, substep, substeps } = this;
    const rests = rows.map((_, i) => (this.rests[i] ??= block.scratch()));
    if (substep === 0) super.normals(rests);
    const left = substeps - substep;
    if (left > 1) {
      this.details.normals(rows);
      rows.forEach((row, i) => kernels.splitOffNormals(rests[i].address, left, row.address, block.count));
    } else {
      rows.forEach((row, i) => kernels.copyRow(rests[i].address, row.address, block.count));
    }
    this.substep = (substep + 1) % substeps;
  }
}
