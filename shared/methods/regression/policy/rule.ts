import { tableOf, type Row } from '../../../formulas/block.js';
import { Program } from '../../../formulas/program.js';
import { arena, kernels } from '../../../kernels/paths.js';
import { fromBytes } from '../../../numerics/bytes.js';
import { tabulate } from '../../../numerics/elementary.js';
import { bestDecisions, type Decision } from '../../../problem/settlement.js';
import type { Variation } from '../../../problem/simulation.js';
import type { DecisionRule } from '../../../problem/walk.js';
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
export class PolicyRule implements DecisionRule {
  /** Each path's cell, as the int32 address of its record for the rights that the path has. */
  readonly cells: Row;
  /** The same for one right. */
  private readonly firstRecords: Row;
  /** The features less their cell's centre, and within its radius. */
  readonly centred: readonly Row[];
  /** The fitted value of waiting, discounted, and the same with one right fewer. */
  readonly continuation: Row;
  private readonly afterExercise?: Row;
  readonly decisions: readonly Decision[];
  private readonly gain: Row;
  private readonly noises: Row;
  private readonly tables: { readonly features: number; readonly centred: number; readonly controlVariates: number };
  private readonly comparison: Program;
  private memory!: PolicyMemory;

  constructor(
    readonly observer: Observer,
    readonly shape: Shape,
  ) {
    const { simulation, unit, mustWait = 0 } = observer;
    const { block, rights } = simulation;
    const { features, coefficientFeatures } = shape;
    // The control variates' coefficients are worked out after a step, and so only for the paths that took it.
    this.firstRecords = block.state();
    this.cells = rights === 1 ? this.firstRecords : block.scratch();
    if (rights !== 1) this.afterExercise = block.scratch();
    this.centred = block.scratches(wholeVectors(features)).slice(0, features);
    block.carry(this.centred.slice(0, coefficientFeatures));
    [this.continuation, this.gain, this.noises] = block.scratches(3);
    this.tables = {
      features: tableInFours(observer.features.slice(0, features)),
      centred: tableInFours(this.centred),
      controlVariates: tableInFours(observer.controlVariates),
    };
    this.comparison = new Program(block);
    const { comparison, continuation, afterExercise } = this;
    for (const row of afterExercise ? [continuation, afterExercise] : [continuation])
      comparison.with({ row, unit }).set(row, 'row * unit');
    this.decisions = bestDecisions(comparison, simulation, {
      asItStands: comparison.with({ mustWait, continuation, Infinity }).value('if(mustWait, Infinity, continuation)'),
      afterExercise: afterExercise ?? 0,
    });
  }

  /** Takes on a partition, with all fits zero. */
  adopt(partition: Partition): this {
    this.memory = new PolicyMemory(partition, this.observer.simulation.problem.contract.rights);
    return this;
  }

  setFits(coefficients: Float32Array): this {
    this.memory.setFits(coefficients);
    return this;
  }

  /** The number of a path's record. */
  cellOf(path: number): number {
    return this.memory.recordAt(arena.int32(this.cells.address + 4 * path, 1)[0]);
  }

  /** Finds the paths' cells, and fills `centred`, from the observer's rows as they stand. */
  locate(step: number): void {
    const { memory, observer } = this;
    const { count, stride } = observer.simulation.block;
    const { features, splitFeatures } = observer;
    const cells = this.firstRecords.address;
    kernels.findCells(
      memory.treeAt(step),
      memory.levels,
      observer.side.address,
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

  /** Points `cells` at the records for the located paths' rights, less any that are `used`. */
  selectRights(used = 0): void {
    const { block, rights } = this.observer.simulation;
    if (rights === 1) return;
    kernels.selectRights(
      this.firstRecords.address,
      rights.address,
      used,
      this.memory.recordBytes,
      this.cells.address,
      block.count,
    );
  }

  /** Fills `continuation` and `decisions` for the located paths. */
  evaluate(step: number): void {
    if (this.afterExercise) this.fitValue(1, this.afterExercise);
    this.fitValue(0, this.continuation);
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
    this.locate(step);
    if (this.observer.simulation.contract.chooses[step]) this.evaluate(step);
  }

  control(step: number, cash: Row): void {
    this.observer.lookBack(step);
    this.selectRights();
    this.subtractGain(cash);
  }

  private fitValue(usedRights: number, output: Row): void {
    this.selectRights(usedRights);
    this.readCells(HEADER.constant, output);
    this.addProducts(this.memory.layout.slopes, this.tables.centred, output);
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
