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
import { TREE_BYTES } from './tree.js';

export type Partition = Complete<proto.Partition>;
export type Policy = Complete<proto.Policy>;

/** Four adjacent output rows that are linear in the first `inputs` centred features, and where their coefficients stand. */
interface Pass {
  readonly offset: number;
  readonly inputs: number;
}

/** Where a cell's numbers stand in the record that the kernel reads. */
class RecordLayout {
  /** float32 in a record. */
  length = 0;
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
  /** int32 cell numbers. */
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
  private readonly hedging = new Map<Row, Program>();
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
    const { length } = this.layout;
    const values = fromBytes(centres, Float32Array);
    const cells = values.length / features;
    this.periodOfStep = periodOfStep;
    this.trees = arena.store(trees);
    this.records = arena.allocate(cells * length * 4);
    const records = arena.float32(this.records, cells * length);
    for (let cell = 0; cell < cells; cell++)
      records.set(values.subarray(cell * features, (cell + 1) * features), cell * length);
    return this;
  }

  /** Takes on the cells' fits; see `CellFits` in regression.proto. */
  setFits(coefficients: Float32Array): this {
    const { places, length } = this.layout;
    const cells = coefficients.length / coefficientsPerCell(this.shape);
    const records = arena.float32(this.records, cells * length);
    for (let cell = 0, from = 0; cell < cells; cell++) {
      for (const place of places) records[cell * length + place] = coefficients[from++];
    }
    return this;
  }

  /** Fills `cells`, `centred` and `noise` from the observer's rows as they stand. */
  locate(step: number): void {
    const { features, axes, simulation } = this.observer;
    const { count, stride } = simulation.block;
    const tree = this.trees + this.periodOfStep[step] * TREE_BYTES;
    const [first, second, third] = axes.map((axis) => features[axis].address);
    kernels.findCells(tree, simulation.contract.reward.address, first, second, third, count, this.cells.address);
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
  subtractGain(step: number, cash: Row): void {
    let program = this.hedging.get(cash);
    if (!program) {
      const { hedges, unit, simulation } = this.observer;
      program = new Program(simulation.block, { cash, unit, hedges, ratios: this.ratios });
      program.set(cash, 'cash - unit * sum(ratios * hedges)');
      this.hedging.set(cash, program);
    }
    program.run(step);
  }

  decide(step: number): void {
    this.observer.look(step);
    this.evaluate(step, step > 0 && this.observer.simulation.problem.timeline.canExercise[step]);
  }

  hedge(step: number, cash: Row): void {
    this.observer.lookBack(step);
    this.subtractGain(step, cash);
  }

  private apply(passes: readonly Pass[], outputs: readonly Row[]): void {
    const { count, stride } = this.observer.simulation.block;
    const recordBytes = 4 * this.layout.length;
    passes.forEach(({ offset, inputs }, quad) => {
      const records = this.records + 4 * offset;
      kernels.cellwiseLinear(
        this.cells.address,
        records,
        recordBytes,
        this.centred[0].address,
        inputs,
        outputs[4 * quad].address,
        stride,
        count,
      );
    });
  }
}

const decodePolicy = (bytes: Uint8Array): Policy => proto.Policy.decode(bytes) as Policy;

/** A shard's input `policy`, at work on a new simulation of its problem. */
export function policyRuleOf(context: ShardContext): PolicyRule {
  const { partition, fits } = context.input('policy', decodePolicy);
  const rule = new PolicyRule(new Observer(context.problem), partition.shape);
  return rule.adopt(partition).setFits(fromBytes(fits.coefficients, Float32Array));
}
