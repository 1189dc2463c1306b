// The first policy: Longstaff and Schwartz's (2001) backward regression, with cells and control variates, on as many paths as fit
// in memory. Each step's rule is fitted to cash flows that already follow the later steps' rules.
import { toBytes } from '../../../numerics/bytes.js';
import { clamp, tabulate } from '../../../numerics/elementary.js';
import { defineShard, type Input } from '../../../shards/shard.js';
import type { PricingContext } from '../../method.js';
import { Observer } from '../basis/observer.js';
import { coefficientsPerCell, controlTerms } from '../basis/shape.js';
import { partitionOf, policyInput } from '../policy/format.js';
import { PolicyRule } from '../policy/rule.js';
import type { Tree } from '../policy/trees.js';
import { CashFlows } from './cash-flows.js';
import { growTree } from './grow-tree.js';
import { NormalEquations } from './normal-equations.js';
import { affordableCells } from './partition.js';
import { SampleBuilder } from './sample.js';
import { CellSolver } from './solve.js';
import { RowStore, Trace } from './trace.js';

/** On one side of the money. More would leave each too few of the first fit's paths. */
const FIRST_CELLS = 16;

/** Cells are drawn from this many paths for each, and for no fewer than `fewestCells`. */
const SAMPLE = { pathsPerCell: 48, fewestCells: 4 };

export const firstFitShard = defineShard('regression', 'firstFit', {
  run(paths, { problem }) {
    const { steps } = problem.timeline;
    const { rights } = problem.contract;
    const observer = new Observer(problem);
    const { simulation } = observer;
    const shape = observer.shape(false);
    const rule = new PolicyRule(observer, shape);
    const flows = new CashFlows(rule);
    const trace = new Trace(observer, paths.count);
    const batches = [...simulation.batches(paths, trace.batchSize)];
    const futures = new RowStore(flows.carried, batches.length, trace.batchSize);
    batches.forEach((batch, index) => {
      trace.record(index, batch);
      flows.start();
      futures.put(index, batch.count);
    });

    const solver = new CellSolver(shape, problem);
    const values = NormalEquations.ofValue(rule, 2 * FIRST_CELLS * rights, flows.value);
    const controls = NormalEquations.ofControls(rule, 2 * FIRST_CELLS * rights, flows.residual);
    const affordable = affordableCells(shape, paths.count, steps);
    const width = coefficientsPerCell(shape);
    const onePeriod = tabulate(steps, () => 0);

    function overPaths(step: number, visit: () => void, stepsBack = false): void {
      batches.forEach(({ count }, index) => {
        trace.recall(index, step);
        futures.take(index, count);
        flows.assess(step, visit, stepsBack);
        if (stepsBack) futures.put(index, count);
      });
    }

    function drawCells(step: number): Tree {
      const sample = new SampleBuilder(
        observer,
        shape,
        Math.round(SAMPLE.pathsPerCell * clamp(affordable, SAMPLE.fewestCells, FIRST_CELLS)),
      );
      for (let index = 0; index < batches.length && !sample.isFull; index++) {
        trace.recall(index, step);
        sample.add(0, 1);
      }
      return growTree(sample.finish(), {
        splitFeatures: observer.splitFeatures,
        affordable,
        mostCells: FIRST_CELLS,
        areSidesAlike: observer.sides === 'alike',
      });
    }

    function fitStep(step: number): { tree: Tree; fits: Float32Array } {
      const tree = drawCells(step);
      const cells = tabulate(rights * tree.centres.length, (cell) => cell);
      const fits = new Float32Array(cells.length * width);
      const counts: number[] = [];
      function fitValues(): void {
        overPaths(step, () => values.add());
        for (const cell of cells) {
          const sums = values.take(cell);
          counts[cell] = sums[0];
          fits.set(solver.value(sums), cell * width);
        }
        rule.setFits(fits);
      }

      // The control variates are fitted to what the value leaves unexplained, and the value then again to the controlled cash flow.
      rule.adopt(partitionOf(shape, onePeriod, [tree]));
      fitValues();
      overPaths(step, () => controls.add());
      for (const cell of cells)
        fits.set(solver.controls(controls.take(cell), counts[cell]), (cell + 1) * width - controlTerms(shape).length);
      rule.setFits(fits);
      fitValues();
      overPaths(step, () => undefined, true);
      return { tree, fits };
    }

    const fitted = tabulate(steps, (fromEnd) => fitStep(steps - 1 - fromEnd)).reverse();
    return {
      partition: partitionOf(
        shape,
        tabulate(steps, (step) => step),
        fitted.map(({ tree }) => tree),
      ),
      fits: { coefficients: Buffer.concat(fitted.map(({ fits }) => toBytes(fits))) },
    };
  },
});

export async function firstPolicy(context: PricingContext, paths: number): Promise<Input> {
  const [policy] = await context.run(firstFitShard, [
    { seed: context.seed, stage: 'training-0', first: 0, count: paths },
  ]);
  return policyInput(policy);
}
