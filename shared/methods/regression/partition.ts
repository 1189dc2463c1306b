import { toBytes } from '../../numerics/bytes.js';
import { clamp, tabulate } from '../../numerics/elementary.js';
import { defineShard } from '../../shards/shard.js';
import { SECOND } from '../../shards/split.js';
import type { PathRange } from '../../simulation/random.js';
import type { Timeline } from '../../simulation/timeline.js';
import { Observer } from './observer.js';
import type { Partition } from './policy.js';
import { SampleBuilder } from './sample.js';
import { hedgeTerms, sumsPerCell, valueTerms, type Shape } from './shape.js';
import { growTree, joinTrees, MOST_CELLS, type Tree } from './tree.js';

/** With more steps than this, neighbouring ones share their fit and time becomes a feature. */
const MOST_SEPARATE_STEPS = 64;

/** What one training shard's sums may take, roughly. */
const SUMS_BYTES = 8 * 1024 * 1024;

/** Sampled paths in a period; enough to place a few dozen cells. */
export const SAMPLE_SIZE = 4096;

/** A sample with fewer paths in the money is topped up, for at most `SEARCH_WORK`. */
const FEWEST_PAYING = 64;
const SEARCH_WORK = 0.2 * SECOND;

/**
 * The cells in each period that a fit on that many paths supports. More cells trade bias for noise, which balance at
 * about √paths; and every hedge term of every period adds a path's worth of variance.
 */
export function affordableCells(shape: Shape, paths: number, periods: number, stepsInPeriod = 1): number {
  const [values, hedges] = [valueTerms(shape).length, hedgeTerms(shape).length];
  return Math.min(
    (0.6 * Math.sqrt(paths * stepsInPeriod)) / Math.min(values, 20),
    paths / (hedges * Math.max(1.5 * periods, 40)),
  );
}

/** Groups steps into periods: short near today and near maturity, where the value changes fastest. */
export function periodsOf({ steps, canExercise }: Timeline): number[] {
  if (steps <= MOST_SEPARATE_STEPS) return tabulate(steps, (step) => step);
  const periods = new Map<string, number>();
  let [start, end] = [0, 0];
  return tabulate(steps, (step) => {
    if (step === end) [start, end] = [step, step + Math.ceil(Math.min(1 + step, (steps - step) / 3, steps / 12))];
    // A decision needs a closer fit than a hedge does, so the two kinds of step never share one.
    const key = `${start}/${canExercise[step]}`;
    if (!periods.has(key)) periods.set(key, periods.size);
    return periods.get(key) as number;
  });
}

export function partitionOf(shape: Shape, periodOfStep: readonly number[], trees: readonly Tree[]): Partition {
  return {
    shape,
    periodOfStep,
    trees: joinTrees(trees),
    centres: toBytes(Float32Array.from(trees.flatMap(({ centres }) => centres.flat()))),
    reaches: toBytes(Float32Array.from(trees.flatMap(({ reaches }) => reaches.flat()))),
  };
}

export const partitionShard = defineShard('regression', 'partition', {
  run({ paths, trainingPaths }, { problem }) {
    const observer = new Observer(problem);
    const { simulation } = observer;
    const { steps, canExercise } = problem.timeline;
    const periodOfStep = periodsOf(problem.timeline);
    const lengths = tabulate(
      Math.max(...periodOfStep) + 1,
      (period) => periodOfStep.filter((own) => own === period).length,
    );
    const shape = observer.shape(lengths.length < steps);
    const samples = lengths.map(() => new SampleBuilder(observer, shape, SAMPLE_SIZE));
    function visit(batch: PathRange, until: number, take: (sample: SampleBuilder, step: number) => void): void {
      simulation.start(batch);
      for (let step = 0; step <= until; step++) {
        observer.look(step);
        take(samples[periodOfStep[step]], step);
        if (step < until) simulation.advance(step);
      }
    }
    for (const batch of simulation.batches(paths)) {
      visit(batch, steps - 1, (sample, step) => {
        const stride = Math.ceil((paths.count * lengths[periodOfStep[step]]) / SAMPLE_SIZE);
        sample.add(step % stride, stride);
      });
    }

    // Where the money is seldom reached, only a search gives it cells of its own, without which no fit learns the rule there.
    const searched = Math.floor(Math.min(trainingPaths / 8 - paths.count, SEARCH_WORK / (steps * problem.stepCost)));
    const isShort = (period: number, step: number): boolean =>
      step > 0 && canExercise[step] && samples[period].paying < FEWEST_PAYING;
    for (const batch of simulation.batches({ ...paths, first: paths.count, count: searched })) {
      const until = periodOfStep.findLastIndex(isShort);
      if (until < 0) break;
      visit(batch, until, (sample, step) => canExercise[step] && sample.topUp(FEWEST_PAYING));
    }

    const mostCells = clamp(SUMS_BYTES / (8 * sumsPerCell(shape) * lengths.length), 1, MOST_CELLS);
    const trees = samples.map((sample, period) => {
      const affordable = affordableCells(shape, trainingPaths, lengths.length, lengths[period]);
      return growTree(sample.finish(), { axes: observer.axes, affordable, mostCells });
    });
    return partitionOf(shape, periodOfStep, trees);
  },
});
