import type { Operand, Row } from '../formulas/block.js';
import { kernels } from '../kernels/paths.js';
import type { Model, ModelPaths, PathSetup } from './model.js';

/** A model's rows, as the contract and the methods see them. */
export interface SteppedPaths extends Omit<ModelPaths, 'step' | 'lookAhead'> {
  readonly step: { run(step: number): void };
  /** Each price's mean over the last step, by trapezoids over its substeps. Absent where it has none. */
  readonly meanPrices?: readonly Row[];
  /** How far that mean lies from the mean of the step's two ends through chance alone, so with mean zero. */
  readonly bulges?: readonly Row[];
}

/** Rows that gather a multiple of others. */
interface Totals {
  readonly sources: readonly Row[];
  readonly rows: readonly Row[];
}

/**
 * Simulates each step of the timeline as `substeps` equal ones. Nothing outside sees them: moves and shocks are summed
 * over the whole step, so a policy that was fitted with one number of substeps serves with any other.
 */
export function inSubsteps(model: Model, setup: PathSetup, substeps: number, withMeans: boolean): SteppedPaths {
  if (substeps === 1) return model.simulate(setup);
  const { block, timeline } = setup;
  const fine = model.simulate({ ...setup, timeline: timeline.split(substeps) });
  const { commonState } = fine;
  const totalsOf = (sources: readonly Row[] = []): Totals => ({ sources, rows: block.scratches(sources.length) });
  const [moves, shocks, sideShocks] = [fine.moves, fine.shocks, fine.sideShocks].map((rows) => totalsOf(rows));
  const commonShock = totalsOf(commonState && [commonState.shock]);
  const means = totalsOf(withMeans ? fine.prices : []);
  const bulges = totalsOf(withMeans ? fine.moves : []);

  function add({ sources, rows }: Totals, factor: number): void {
    sources.forEach((source, i) => kernels.addMultiple(source.address, factor, rows[i].address, block.count));
  }

  function run(step: number): void {
    for (const { rows } of [moves, shocks, sideShocks, commonShock, means, bulges]) {
      for (const row of rows) kernels.fill(row.address, block.count, 0);
    }
    add(means, 0.5 / substeps);
    for (let substep = 0; substep < substeps; substep++) {
      fine.step.run(step * substeps + substep);
      add(moves, 1);
      add(bulges, 0.5 - (substep + 0.5) / substeps);
      for (const normals of [shocks, sideShocks, commonShock]) add(normals, 1 / Math.sqrt(substeps));
      add(means, (substep === substeps - 1 ? 0.5 : 1) / substeps);
    }
  }

  const byWholeStep = (operand: Operand): Operand =>
    typeof operand === 'function' ? (step) => operand(step * substeps) : operand;
  // Assets that share a schedule must go on sharing one, which is how they are known to be alike.
  const volatilities = new Map(fine.volatilities.map((operand) => [operand, byWholeStep(operand)]));
  return {
    prices: fine.prices,
    discount: byWholeStep(fine.discount),
    volatilities: fine.volatilities.map((operand) => volatilities.get(operand) as Operand),
    moves: moves.rows,
    shocks: shocks.rows,
    sideShocks: fine.sideShocks && sideShocks.rows,
    commonState: commonState && { value: commonState.value, shock: commonShock.rows[0] },
    meanPrices: withMeans ? means.rows : undefined,
    bulges: withMeans ? bulges.rows : undefined,
    step: { run },
  };
}
