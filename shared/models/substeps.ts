import type { Operand, Row } from '../formulas/block.js';
import { Program } from '../formulas/program.js';
import { kernels } from '../kernels/paths.js';
import type { Model, ModelPaths, PathSetup, Innovations, VarianceNoise } from './model.js';

export interface SteppedInnovations extends Innovations {
  /** How far each price's mean over the step lies from the mean of its two ends through chance alone, so with mean zero. */
  readonly bulges?: readonly Row[];
}

/** A model's rows, as the contract and the methods see them. */
export interface SteppedPaths extends Omit<ModelPaths, 'step' | 'lookAhead'>, SteppedInnovations {
  readonly step: { run(step: number): void };
  /** Each price's mean over the last step, by trapezoids over its substeps. Absent where it has none. */
  readonly meanPrices?: readonly Row[];
  readonly unshifted?: SteppedInnovations;
}

/** Adjacent rows that gather a multiple of others, also adjacent, after each substep. */
interface Totals {
  readonly sources: readonly Row[];
  readonly rows: readonly Row[];
  factor(substep: number): number;
}

/**
 * Simulates each step of the timeline as `substeps` equal ones. Nothing outside sees them: moves and shocks are summed
 * over the whole step, so a policy that was fitted with one number of substeps serves with any other.
 */
export function inSubsteps(model: Model, setup: PathSetup, substeps: number, withMeans: boolean): SteppedPaths {
  if (substeps === 1) return model.simulate(setup);
  const { block, timeline } = setup;
  const fine = model.simulate({ ...setup, timeline: timeline.split(substeps) });
  const { commonState, jumps, unshifted, varianceNoise } = fine;
  const totals: Totals[] = [];
  function gather(sources: readonly Row[], factor: Totals['factor']): readonly Row[] {
    const rows = block.scratches(sources.length);
    totals.push({ sources, rows, factor });
    return rows;
  }
  const summed = (sources: readonly Row[]): readonly Row[] => gather(sources, () => 1);
  const standardised = (sources: readonly Row[]): readonly Row[] => gather(sources, () => 1 / Math.sqrt(substeps));
  const innovationsOf = ({ moves, shocks, sideShocks }: Innovations): SteppedInnovations => ({
    moves: summed(moves),
    shocks: standardised(shocks),
    sideShocks: sideShocks && (jumps ? summed : standardised)(sideShocks),
    bulges: withMeans ? gather(moves, (substep) => 0.5 - (substep + 0.5) / substeps) : undefined,
  });
  const meanPrices = withMeans
    ? gather(fine.prices, (substep) => (substep === substeps - 1 ? 0.5 : 1) / substeps)
    : undefined;

  // Runs before a substep is gathered, when the sums hold the earlier ones alone.
  const crossing = new Program(block);
  function gatherNoise(own: VarianceNoise): VarianceNoise {
    const [shocks, areas] = [standardised(own.shocks), gather(own.areas, () => 1 / substeps)];
    crossing
      .with({ areas, earlier: shocks, ofPrices: fine.shocks, substeps })
      .setAll(areas, 'earlier * ofPrices * (2 / sqrt(substeps)) + areas');
    return { shocks, areas };
  }

  function add({ sources, rows }: Omit<Totals, 'factor'>, factor: number, isFirst: boolean): void {
    kernels.addMultiples(sources[0].address, factor, rows[0].address, rows.length, block.stride, isFirst, block.count);
  }

  function run(step: number): void {
    if (meanPrices) add({ sources: fine.prices, rows: meanPrices }, 0.5 / substeps, true);
    for (let substep = 0; substep < substeps; substep++) {
      fine.step.run(step * substeps + substep);
      if (substep > 0) crossing.run(step);
      totals.forEach((own) => add(own, own.factor(substep), substep === 0 && own.rows !== meanPrices));
    }
  }

  const byWholeStep = (operand: Operand): Operand =>
    typeof operand === 'function' ? (step) => operand(step * substeps) : operand;
  // Assets that share a schedule must go on sharing one, which is how they are known to be alike.
  const volatilities = new Map(fine.volatilities.map((operand) => [operand, byWholeStep(operand)]));
  // Only a proxy reads these, so they are gathered only once they are asked for.
  const asked: { unshifted?: SteppedInnovations; varianceNoise?: VarianceNoise } = {};
  return {
    ...innovationsOf(fine),
    prices: fine.prices,
    discount: byWholeStep(fine.discount),
    volatilities: fine.volatilities.map((operand) => volatilities.get(operand) as Operand),
    commonState: commonState && { value: commonState.value, shock: standardised([commonState.shock])[0] },
    jumps: jumps && {
      ...jumps,
      counts: summed(jumps.counts),
      sizeShocks: summed(jumps.sizeShocks),
      sizeNormals: standardised(jumps.sizeNormals),
      diffusive: jumps.diffusive.map(byWholeStep),
    },
    get unshifted() {
      return (asked.unshifted ??= unshifted && innovationsOf(unshifted));
    },
    get varianceNoise() {
      return (asked.varianceNoise ??= varianceNoise && gatherNoise(varianceNoise));
    },
    meanPrices,
    step: { run },
  };
}
