import { TREE_BYTES } from '../../../kernels/layouts.js';
import { arena } from '../../../kernels/paths.js';
import { fromBytes } from '../../../numerics/bytes.js';
import { cellsIn, shapeOf, type Partition } from './format.js';
import { HEADER, RecordLayout } from './record.js';
import { placeTrees } from './trees.js';

const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

/**
 * A policy in kernel memory: its trees, whose leaves hold addresses, and each cell's records, one for each
 * number of rights. Fits start as zero.
 */
export class PolicyMemory {
  readonly layout: RecordLayout;
  /** The levels on which any tree splits. */
  readonly levels: number;
  private readonly recordCount: number;
  private readonly trees: number;
  /** The first record's address; its header stands before it. */
  private readonly records: number;
  private readonly periodOfStep: readonly number[];

  constructor(
    partition: Partition,
    private readonly rights: number,
  ) {
    this.layout = new RecordLayout(shapeOf(partition.shape));
    this.recordCount = rights * cellsIn(partition);
    this.periodOfStep = partition.periodOfStep;
    this.records = arena.allocate(this.recordCount * this.recordBytes) + FLOAT_BYTES * HEADER.length;
    const { bytes, levels } = placeTrees(partition.trees, (cell) => this.records + cell * rights * this.recordBytes);
    this.trees = arena.store(bytes);
    this.levels = levels;
    this.writeCells(partition);
  }

  get recordBytes(): number {
    return FLOAT_BYTES * this.layout.pitch;
  }

  treeAt(step: number): number {
    return this.trees + this.periodOfStep[step] * TREE_BYTES;
  }

  recordAt(address: number): number {
    return (address - this.records) / this.recordBytes;
  }

  /** Takes on the cells' fits; see `CellFits` in regression.proto. */
  setFits(coefficients: Float32Array): void {
    const { places, pitch } = this.layout;
    const records = this.view();
    for (let at = HEADER.length, from = 0; at < records.length; at += pitch) {
      for (const place of places) records[at + place] = coefficients[from++];
    }
  }

  private writeCells(partition: Partition): void {
    const { layout } = this;
    const { features } = partition.shape;
    const [centres, radii] = [partition.centres, partition.reaches].map((bytes) => fromBytes(bytes, Float32Array));
    const records = this.view();
    const asIntegers = arena.int32(records.byteOffset, records.length);
    for (let record = 0, at = HEADER.length; record < this.recordCount; record++, at += layout.pitch) {
      asIntegers[at + HEADER.cell] = record;
      const cell = Math.floor(record / this.rights);
      for (let feature = 0; feature < features; feature++) {
        records[at + layout.centreOf(feature)] = centres[cell * features + feature];
        records[at + layout.radiusOf(feature)] = radii[cell * features + feature];
      }
    }
  }

  /** All records, from the first one's header. */
  private view(): Float32Array {
    return arena.float32(this.records - FLOAT_BYTES * HEADER.length, this.recordCount * this.layout.pitch);
  }
}
