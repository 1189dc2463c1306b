// The first policy: Longstaff and Schwartz's (2001) backward regression, with cells and hedges, on as many paths as fit
// in memory. Each step's rule is fitted to cash flows that already follow the later steps' rules.
import { toBytes } from '../../numerics/bytes.js';
import { clamp, tabulate } from '../../numerics/elementary.js';
import { defineShard, type Input } from '../../shards/shard.js';
import type { PricingContext } from '../method.js';
import { CashFlows } from './cash-flows.js';
import { NormalEquations } from './normal-equations.js';
import { Observer } from './observer.js';
import { affordableCells, partitionOf } from './partition.js';
import { PolicyRule } from './policy.js';
import { policyInput } from './refit.js';
import { SampleBuilder } from './sample.js';
import { coefficientsPerCell, hedgeTerms } from './shape.js';
import { CellSolver } from './solve.js';
import { Shelf, Trace } from './trace.js';
import { growTree, type Tree } from './tree.js';

const FIRST_CELLS = 16;

export const firstFitShard = defineShard('regression', 'firstFit', {
  run(paths, { problem }) {
    const { steps } = problem.timeline;
    const observer = new Observer(problem);
    const { simulation } = observer;
    const shape = observer.shape(false);
    const rule = new PolicyRule(observer, shape);
    const flows = new CashFlows(rule);
    const trace = new Trace(observer, paths.count);
    const batches = [...simulation.batches(paths, trace.batchSize)];
    const futures = new Shelf([flows.future], batches.length, trace.batchSize);
    batches.forEach((batch, index) => {
      trace.record(index, batch);
      flows.start();
      futures.put(index, batch.count);
    });

    const solver = new CellSolver(shape, problem);
    const values = NormalEquations.ofValue(rule, 2 * FIRST_CELLS, flows.value);
    const hedges = NormalEquations.ofHedges(rule, 2 * FIRST_CELLS, flows.surprise);
    const affordable = affordableCells(shape, paths.count, steps);
    const width = coefficientsPerCell(shape);
    const onePeriod = tabulate(steps, () => 0);

    function overPaths(step: number, visit: (index: number) => void): void {
      batches.forEach(({ count }, index) => {
        trace.recall(index, step);
        futures.take(index, count);
        flows.assess(step);
        visit(index);
      });
    }

    function drawCells(step: number): Tree {
      const sample = new SampleBuilder(observer, shape, Math.round(48 * clamp(affordable, 4, FIRST_CELLS)));
      for (let index = 0; index < batches.length && !sample.isFull; index++) {
        trace.recall(index, step);
        sample.add(0, 1);
      }
      return growTree(sample.finish(), { axes: observer.axes, affordable, mostCells: FIRST_CELLS });
    }

    function fitStep(step: number): { tree: Tree; fits: Float32Array } {
      const tree = drawCells(step);
      const cells = tabulate(tree.centres.length, (cell) => cell);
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

      // The hedges are fitted to what the value leaves unexplained, and the value then again to the hedged cash flow.
      rule.adopt(partitionOf(shape, onePeriod, [tree]));
      fitValues();
      overPaths(step, () => hedges.add());
      for (const cell of cells)
        fits.set(solver.hedges(hedges.take(cell), counts[cell]), (cell + 1) * width - hedgeTerms(shape).length);
      rule.setFits(fits);
      fitValues();
      overPaths(step, (index) => {
        flows.stepBack(step);
        futures.put(index, batches[index].count);
      });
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
