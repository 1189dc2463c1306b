import { Program } from '../../formulas/program.js';
import { arena, kernels } from '../../kernels/paths.js';
import { fromBytes } from '../../numerics/bytes.js';
import { tabulate } from '../../numerics/elementary.js';
import { proto, type Complete } from '../../shards/messages.js';
import type { ShardContext } from '../../shards/shard.js';
import { tableOf, type Row } from '../../simulation/block.js';
import type { StoppingRule } from '../../simulation/walk.js';
import { Observer } from './observer.js';
import { coefficientsPerCell, hedgeTerms, valueTerms, type Shape } from './shape.js';
import { placeTrees, TREE_BYTES } from './tree.js';

export type Partition = Complete<proto.Partition>;
export type Policy = Complete<proto.Policy>;

/** Four adjacent output rows that are linear in the first `inputs` centred features, and where their coefficients stand. */
interface Pass {
  readonly offset: number;
  readonly inputs: number;
}

/** float32 before each record; the last holds the cell's number as an int32. */
const HEADER = 4;

/** Where a cell's numbers stand in the record that the kernel reads. */
class RecordLayout {
  /** float32 from one record to the next. */
  readonly pitch: number;
  private length = 0;
  /** The features' centres, then the constant of the value, then the paths' standard deviation. */
  readonly constants: Pass[];
  /** The value is the constant plus Σ xₖ × slopeₖ, where slopeₖ is linear in the features up to k. */
  readonly slopes: Pass[];
  readonly ratios: Pass[];
  /** The place of each number of a cell's fit. */
  readonly places: number[];

  constructor(shape: Shape) {
    const { features, hedges, steering } = shape;
    this.constants = this.passes(features + 2, () => 0);
    this.slopes = this.passes(features, (first) => Math.min(first + 4, features));
    this.ratios = this.passes(hedges, () => steering);
    this.pitch = this.length + HEADER;
    const place = (passes: Pass[], output: number, factor: number): number =>
      passes[output >> 2].offset + 4 * factor + (output & 3);
    this.places = [
      features + 1,
      ...valueTerms(shape).map(([k, j]) => (k === 0 ? features : place(this.slopes, k - 1, j))),
      ...hedgeTerms(shape).map(([hedge, factor]) => place(this.ratios, hedge, factor)),
    ];
  }

  private passes(outputs: number, inputsOf: (first: number) => number): Pass[] {
    return tabulate(Math.ceil(outputs / 4), (quad) => {
      const pass = { offset: this.length, inputs: inputsOf(4 * quad) };
      this.length += 4 * (1 + pass.inputs);
      return pass;
    });
  }
}

/** A policy at work on an observer's block. */
export class PolicyRule implements StoppingRule {
  /** Each path's cell, as the int32 address of its record. */
  readonly cells: Row;
  /** The features less their cell's centre. */
  readonly centred: readonly Row[];
  /** The fitted value of not stopping, discounted. */
  readonly continuation: Row;
  readonly stops: Row;
  /** The standard deviation of one hedged path from here, as a multiple of the observer's unit. */
  readonly noise: Row;
  private readonly layout: RecordLayout;
  private readonly constants: Row[];
  private readonly slopes: Row[];
  private readonly ratios: Row[];
  private readonly featureTable: number;
  private readonly comparison: Program;
  private readonly hedgeTable: number;
  private levels = 0;
  private trees = 0;
  private records = 0;
  private periodOfStep: readonly number[] = [];

  constructor(
    readonly observer: Observer,
    readonly shape: Shape,
  ) {
    const { block, contract } = observer.simulation;
    const { features, hedges } = shape;
    const layout = (this.layout = new RecordLayout(shape));
    this.cells = block.scratch();
    this.constants = block.scratches(4 * layout.constants.length);
    this.slopes = block.scratches(4 * layout.slopes.length);
    this.ratios = block.states(4 * layout.ratios.length).slice(0, hedges);
    this.centred = this.constants.slice(0, features);
    this.noise = this.constants[features + 1];
    this.featureTable = tableOf(observer.features);
    this.hedgeTable = tableOf(observer.hedges);
    this.comparison = new Program(block, {
      x: this.centred,
      slopes: this.slopes.slice(0, features),
      unit: observer.unit,
    });
    this.continuation = this.comparison
      .bind({ constant: this.constants[features] })
      .keep('(constant + sum(x * slopes)) * unit');
    this.stops = this.comparison
      .bind({ reward: contract.reward, continuation: this.continuation })
      .keep('reward >= continuation');
  }

  /** Takes on a partition, with all fits zero. */
  adopt({ periodOfStep, trees, centres }: Omit<Partition, 'shape'>): this {
    const { features } = this.shape;
    const { pitch } = this.layout;
    const values = fromBytes(centres, Float32Array);
    const cells = values.length / features;
    this.periodOfStep = periodOfStep;
    this.records = arena.allocate(4 * (cells * pitch + HEADER)) + 4 * HEADER;
    const placed = placeTrees(trees, (cell) => this.records + 4 * cell * pitch);
    this.trees = arena.store(placed.bytes);
    this.levels = placed.levels;
    const records = arena.float32(this.records, cells * pitch);
    const numbers = arena.int32(this.records - 4, cells * pitch);
    for (let cell = 0; cell < cells; cell++) {
      numbers[cell * pitch] = cell;
      records.set(values.subarray(cell * features, (cell + 1) * features), cell * pitch);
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
    const cells = coefficients.length / coefficientsPerCell(this.shape);
    const records = arena.float32(this.records, cells * pitch);
    for (let cell = 0, from = 0; cell < cells; cell++) {
      for (const place of places) records[cell * pitch + place] = coefficients[from++];
    }
    return this;
  }

  /** Fills `cells`, `centred` and `noise` from the observer's rows as they stand. */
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
    this.apply(this.layout.constants, this.constants);
    kernels.centre(this.featureTable, this.shape.features, this.centred[0].address, stride, count);
  }

  /** Fills all rows from the observer's as they stand. */
  evaluate(step: number, withValue = true): void {
    this.locate(step);
    this.apply(this.layout.ratios, this.ratios);
    if (!withValue) return;
    this.apply(this.layout.slopes, this.slopes);
    this.comparison.run(step);
  }

  /** Subtracts the step's hedge gain from `cash`, given the observer's hedges as they stand. */
  subtractGain(cash: Row): void {
    const { unit, simulation } = this.observer;
    const { count, stride } = simulation.block;
    kernels.subtractGain(
      cash.address,
      unit.address,
      this.ratios[0].address,
      stride,
      this.hedgeTable,
      this.shape.hedges,
      count,
    );
  }

  decide(step: number): void {
    this.observer.look(step);
    this.evaluate(step, step > 0 && this.observer.simulation.problem.timeline.canExercise[step]);
  }

  hedge(step: number, cash: Row): void {
    this.observer.lookBack(step);
    this.subtractGain(cash);
  }

  private apply(passes: readonly Pass[], outputs: readonly Row[]): void {
    const { count, stride } = this.observer.simulation.block;
    const [cells, centred] = [this.cells.address, this.centred[0].address];
    for (let quad = 0; quad < passes.length; quad++) {
      const { offset, inputs } = passes[quad];
      kernels.cellwiseLinear(cells, 4 * offset, centred, inputs, outputs[4 * quad].address, stride, count);
    }
  }
}

const decodePolicy = (bytes: Uint8Array): Policy => proto.Policy.decode(bytes) as Policy;

/** A shard's input `policy`, at work on a new simulation of its problem. */
export function policyRuleOf(context: ShardContext): PolicyRule {
  const { partition, fits } = context.input('policy', decodePolicy);
  const rule = new PolicyRule(new Observer(context.problem), partition.shape);
  return rule.adopt(partition).setFits(fromBytes(fits.coefficients, Float32Array));
}
