import { tableOf, type Row } from '../../../formulas/block.js';
import { Program } from '../../../formulas/program.js';
import { arena, kernels } from '../../../kernels/paths.js';
import { fromBytes } from '../../../numerics/bytes.js';
import { tabulate } from '../../../numerics/elementary.js';
import type { Variation } from '../../../problem/simulation.js';
import type { StoppingRule } from '../../../problem/walk.js';
import type { ShardContext } from '../../../shards/shard.js';
import { Observer } from '../basis/observer.js';
import type { Shape } from '../basis/shape.js';
import { decodePolicy, shapeOf, type Partition } from './format.js';
import { PolicyMemory } from './memory.js';
import { HEADER, LANES, type Pass } from './record.js';

const wholeVectors = (length: number): number => LANES * Math.ceil(length / LANES);

/** A table of rows for kernels that take them in fours. The last is repeated, against coefficients of 0. */
function tableInFours(rows: readonly Row[]): number {
  return tableOf(tabulate(wholeVectors(rows.length), (i) => rows[Math.min(i, rows.length - 1)]));
}

/** A policy at work on an observer's block. It must `adopt` a partition first. */
export class PolicyRule implements StoppingRule {
  /** Each path's cell, as the int32 address of its record. */
  readonly cells: Row;
  /** The features less their cell's centre, and within its radius. */
  readonly centred: readonly Row[];
  /** The fitted value of not stopping, discounted. */
  readonly continuation: Row;
  readonly stops: Row;
  private readonly gain: Row;
  private readonly noises: Row;
  private readonly tables: { readonly features: number; readonly centred: number; readonly controlVariates: number };
  private readonly comparison: Program;
  private memory!: PolicyMemory;

  constructor(
    readonly observer: Observer,
    readonly shape: Shape,
  ) {
    const { block, contract } = observer.simulation;
    const { features, coefficientFeatures } = shape;
    // The control variates' coefficients are worked out after a step, and so only for the paths that took it.
    this.cells = block.state();
    this.centred = block.scratches(wholeVectors(features)).slice(0, features);
    block.carry(this.centred.slice(0, coefficientFeatures));
    [this.continuation, this.gain, this.noises] = block.scratches(3);
    this.tables = {
      features: tableInFours(observer.features.slice(0, features)),
      centred: tableInFours(this.centred),
      controlVariates: tableInFours(observer.controlVariates),
    };
    this.comparison = new Program(block);
    const values = this.comparison.with({
      reward: contract.reward,
      continuation: this.continuation,
      unit: observer.unit,
    });
    values.set(this.continuation, 'continuation * unit');
    this.stops = values.keep('reward >= continuation');
  }

  /** Takes on a partition, with all fits zero. */
  adopt(partition: Partition): this {
    this.memory = new PolicyMemory(partition);
    return this;
  }

  setFits(coefficients: Float32Array): this {
    this.memory.setFits(coefficients);
    return this;
  }

  /** The cell that `locate` found for a path. */
  cellOf(path: number): number {
    return this.memory.cellAt(arena.int32(this.cells.address + 4 * path, 1)[0]);
  }

  /** Fills `cells` and `centred` from the observer's rows as they stand. */
  locate(step: number): void {
    const { memory, observer } = this;
    const { block, contract } = observer.simulation;
    const { count, stride } = block;
    const { features, splitFeatures } = observer;
    const cells = this.cells.address;
    kernels.findCells(
      memory.treeAt(step),
      memory.levels,
      contract.reward.address,
      features[splitFeatures[0]].address,
      features[splitFeatures[1]].address,
      features[splitFeatures[2]].address,
      count,
      cells,
    );
    for (let first = 0; first < this.shape.features; first += LANES) {
      const centres = 4 * memory.layout.centreOf(first);
      kernels.centre(cells, centres, this.tables.features + 4 * first, this.centred[first].address, stride, count);
    }
  }

  /** Also fills `continuation` and `stops`. */
  evaluate(step: number): void {
    this.locate(step);
    this.readCells(HEADER.constant, this.continuation);
    this.addProducts(this.memory.layout.slopes, this.tables.centred, this.continuation);
    this.comparison.run(step);
  }

  /** For each located path, the standard deviation of one controlled path from there, in the observer's unit. */
  noise(): Row {
    return this.readCells(HEADER.noise, this.noises);
  }

  /** Subtracts the step's gain from `cash`, given the observer's control variates as they stand. */
  subtractGain(cash: Row): void {
    const { unit, simulation } = this.observer;
    this.addProducts(this.memory.layout.coefficients, this.tables.controlVariates, this.gain);
    kernels.subtractGain(cash.address, unit.address, this.gain.address, simulation.block.count);
  }

  decide(step: number): void {
    this.observer.look(step);
    if (step > 0 && this.observer.simulation.problem.timeline.canExercise[step]) this.evaluate(step);
    else this.locate(step);
  }

  control(step: number, cash: Row): void {
    this.observer.lookBack(step);
    this.subtractGain(cash);
  }

  private readCells(place: number, output: Row): Row {
    kernels.readCells(this.cells.address, 4 * place, output.address, this.observer.simulation.block.count);
    return output;
  }

  private addProducts(passes: readonly Pass[], factors: number, total: Row): void {
    const { count, stride } = this.observer.simulation.block;
    const [cells, centred] = [this.cells.address, this.centred[0].address];
    for (let pass = 0; pass < passes.length; pass++) {
      const { offset, inputs } = passes[pass];
      kernels.addProducts(cells, 4 * offset, centred, inputs, factors + 4 * LANES * pass, total.address, stride, count);
    }
  }
}

/** A shard's input `policy`, at work on a new simulation of its problem. */
export function policyRuleOf(context: ShardContext, variation?: Variation): PolicyRule {
  const { partition, fits } = context.input('policy', decodePolicy);
  const rule = new PolicyRule(new Observer(context.problem, variation), shapeOf(partition.shape));
  return rule.adopt(partition).setFits(fromBytes(fits.coefficients, Float32Array));
}
