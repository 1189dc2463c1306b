import { Program } from '../../formulas/program.js';
import { arena, kernels } from '../../kernels/paths.js';
import { fromBytes } from '../../numerics/bytes.js';
import { tabulate } from '../../numerics/elementary.js';
import { proto, type Complete } from '../../shards/messages.js';
import type { ShardContext } from '../../shards/shard.js';
import { tableOf, type Row } from '../../simulation/block.js';
import type { Variation } from '../../simulation/simulation.js';
import type { StoppingRule } from '../../simulation/walk.js';
import { Observer } from './observer.js';
import { HEADER, RecordLayout, type Pass } from './record.js';
import { coefficientsPerCell, type Shape } from './shape.js';
import { placeTrees, TREE_BYTES } from './tree.js';

export type Partition = Complete<proto.Partition>;
export type Policy = Complete<proto.Policy>;

/** A table of rows for kernels that take them in fours. The last is repeated, against coefficients of 0. */
function tableInFours(rows: readonly Row[]): number {
  return tableOf(tabulate(4 * Math.ceil(rows.length / 4), (i) => rows[Math.min(i, rows.length - 1)]));
}

/** A policy at work on an observer's block. */
export class PolicyRule implements StoppingRule {
  /** Each path's cell, as the int32 address of its record. */
  readonly cells: Row;
  /** The features less their cell's centre, and within its reach. */
  readonly centred: readonly Row[];
  /** The fitted value of not stopping, discounted. */
  readonly continuation: Row;
  readonly stops: Row;
  private readonly layout: RecordLayout;
  private readonly gain: Row;
  private readonly noises: Row;
  private readonly tables: { readonly features: number; readonly centred: number; readonly hedges: number };
  private readonly comparison: Program;
  private levels = 0;
  private trees = 0;
  private records = 0;
  private periodOfStep: readonly number[] = [];

  constructor(
    readonly observer: Observer,
    readonly shape: Shape,
  ) {
    const { block, contract } = observer.simulation;
    const { features, steering } = shape;
    this.layout = new RecordLayout(shape);
    // Hedge ratios are worked out after a step, and so only for the paths that took it.
    this.cells = block.state();
    this.centred = block.scratches(4 * this.layout.centres.length).slice(0, features);
    block.carry(this.centred.slice(0, steering));
    [this.continuation, this.gain, this.noises] = block.scratches(3);
    this.tables = {
      features: tableInFours(observer.features.slice(0, features)),
      centred: tableInFours(this.centred),
      hedges: tableInFours(observer.hedges),
    };
    this.comparison = new Program(block, { reward: contract.reward, value: this.continuation, unit: observer.unit });
    this.comparison.set(this.continuation, 'value * unit');
    this.stops = this.comparison.keep('reward >= value');
  }

  /** Takes on a partition, with all fits zero. */
  adopt({ periodOfStep, trees, centres, reaches }: Omit<Partition, 'shape'>): this {
    const { features } = this.shape;
    const { pitch } = this.layout;
    const [middles, limits] = [centres, reaches].map((bytes) => fromBytes(bytes, Float32Array));
    const cells = middles.length / features;
    this.periodOfStep = periodOfStep;
    this.records = arena.allocate(4 * cells * pitch) + 4 * HEADER.length;
    const placed = placeTrees(trees, (cell) => this.records + 4 * cell * pitch);
    this.trees = arena.store(placed.bytes);
    this.levels = placed.levels;
    const records = this.recordsOf(cells);
    const numbers = arena.int32(records.byteOffset, records.length);
    for (let cell = 0, at = HEADER.length; cell < cells; cell++, at += pitch) {
      numbers[at + HEADER.cell] = cell;
      for (let k = 0; k < features; k++) {
        const place = at + this.layout.centres[k >> 2].offset + (k & 3);
        records[place] = middles[cell * features + k];
        records[place + 4] = limits[cell * features + k];
      }
    }
    return this;
  }

  /** The cell that `locate` found for a path. */
  cellOf(path: number): number {
    return (arena.int32(this.cells.address + 4 * path, 1)[0] - this.records) / (4 * this.layout.pitch);
  }

  /** Takes on the cells' fits; see `CellFits` in regression.proto. */
  setFits(coefficients: Float32Array): this {
    const { places, pitch } = this.layout;
    const records = this.recordsOf(coefficients.length / coefficientsPerCell(this.shape));
    for (let at = HEADER.length, from = 0; at < records.length; at += pitch) {
      for (const place of places) records[at + place] = coefficients[from++];
    }
    return this;
  }

  /** Fills `cells` and `centred` from the observer's rows as they stand. */
  locate(step: number): void {
    const { features, axes, simulation } = this.observer;
    const { count, stride } = simulation.block;
    const tree = this.trees + this.periodOfStep[step] * TREE_BYTES;
    const [rewards, cells] = [simulation.contract.reward.address, this.cells.address];
    kernels.findCells(
      tree,
      this.levels,
      rewards,
      features[axes[0]].address,
      features[axes[1]].address,
      features[axes[2]].address,
      count,
      cells,
    );
    for (let first = 0; first < this.shape.features; first += 4) {
      kernels.centre(
        cells,
        4 * this.layout.centres[first >> 2].offset,
        this.tables.features + 4 * first,
        this.centred[first].address,
        stride,
        count,
      );
    }
  }

  /** Also fills `continuation` and `stops`. */
  evaluate(step: number): void {
    this.locate(step);
    this.readCells(HEADER.constant, this.continuation);
    this.addProducts(this.layout.slopes, this.tables.centred, this.continuation);
    this.comparison.run(step);
  }

  /** For each located path, the standard deviation of one hedged path from there, as a multiple of the observer's unit. */
  noise(): Row {
    return this.readCells(HEADER.noise, this.noises);
  }

  /** Subtracts the step's hedge gain from `cash`, given the observer's hedges as they stand. */
  subtractGain(cash: Row): void {
    const { unit, simulation } = this.observer;
    this.addProducts(this.layout.ratios, this.tables.hedges, this.gain);
    kernels.subtractGain(cash.address, unit.address, this.gain.address, simulation.block.count);
  }

  decide(step: number): void {
    this.observer.look(step);
    if (step > 0 && this.observer.simulation.problem.timeline.canExercise[step]) this.evaluate(step);
    else this.locate(step);
  }

  hedge(step: number, cash: Row): void {
    this.observer.lookBack(step);
    this.subtractGain(cash);
  }

  /** From the first one's header. */
  private recordsOf(cells: number): Float32Array {
    return arena.float32(this.records - 4 * HEADER.length, cells * this.layout.pitch);
  }

  private readCells(place: number, output: Row): Row {
    kernels.readCells(this.cells.address, 4 * place, output.address, this.observer.simulation.block.count);
    return output;
  }

  private addProducts(passes: readonly Pass[], factors: number, total: Row): void {
    const { count, stride } = this.observer.simulation.block;
    const [cells, centred] = [this.cells.address, this.centred[0].address];
    for (let quad = 0; quad < passes.length; quad++) {
      const { offset, inputs } = passes[quad];
      kernels.addProducts(cells, 4 * offset, centred, inputs, factors + 16 * quad, total.address, stride, count);
    }
  }
}

const decodePolicy = (bytes: Uint8Array): Policy => proto.Policy.decode(bytes) as Policy;

/** A shard's input `policy`, at work on a new simulation of its problem. */
export function policyRuleOf(context: ShardContext, variation?: Variation): PolicyRule {
  const { partition, fits } = context.input('policy', decodePolicy);
  const rule = new PolicyRule(new Observer(context.problem, variation), partition.shape);
  return rule.adopt(partition).setFits(fromBytes(fits.coefficients, Float32Array));
}
