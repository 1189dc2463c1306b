import { toBytes } from '../../numerics/bytes.js';
import { clamp, tabulate } from '../../numerics/elementary.js';
import { defineShard } from '../../shards/shard.js';
import type { Timeline } from '../../simulation/timeline.js';
import { Observer } from './observer.js';
import type { Partition } from './policy.js';
import { hedgeTerms, sumsPerCell, valueTerms, type Shape } from './shape.js';
import { growTree, joinTrees, MOST_CELLS, type Sample, type Tree } from './tree.js';

/** With more steps than this, neighbouring ones share their fit and time becomes a feature. */
const MOST_SEPARATE_STEPS = 64;

/** What one training shard's sums may take, roughly. */
const SUMS_BYTES = 8 * 1024 * 1024;

/** Sampled paths in a period; enough to place a few dozen cells. */
export const SAMPLE_SIZE = 4096;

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

/** Collects live paths' features for a tree. */
export class SampleBuilder {
  private readonly features: Float32Array[];
  private readonly rewards: Float32Array;
  private size = 0;

  constructor(
    private readonly observer: Observer,
    shape: Shape,
    capacity: number,
  ) {
    this.features = tabulate(shape.features, () => new Float32Array(capacity));
    this.rewards = new Float32Array(capacity);
  }

  get isFull(): boolean {
    return this.size === this.rewards.length;
  }

  /** Adds every `stride`-th path from `first`, as far as there is room. */
  add(first: number, stride: number): void {
    const { block, contract } = this.observer.simulation;
    const features = this.features.map((_, i) => block.read(this.observer.features[i]));
    const reward = block.read(contract.reward);
    const alive = contract.alive && block.read(contract.alive);
    for (let path = first; path < block.count && !this.isFull; path += stride) {
      if (alive?.[path] === 0) continue;
      for (let i = 0; i < features.length; i++)
        this.features[i][this.size] = Number.isFinite(features[i][path]) ? features[i][path] : 0;
      this.rewards[this.size++] = reward[path];
    }
  }

  finish(): Sample {
    const { size } = this;
    return {
      features: this.features.map((values) => values.subarray(0, size)),
      rewards: this.rewards.subarray(0, size),
    };
  }
}

export function partitionOf(shape: Shape, periodOfStep: readonly number[], trees: readonly Tree[]): Partition {
  return {
    shape,
    periodOfStep,
    trees: joinTrees(trees),
    centres: toBytes(Float32Array.from(trees.flatMap(({ centres }) => centres.flat()))),
  };
}

export const partitionShard = defineShard('regression', 'partition', {
  run({ paths, trainingPaths }, { problem }) {
    const observer = new Observer(problem);
    const { simulation } = observer;
    const { steps } = problem.timeline;
    const periodOfStep = periodsOf(problem.timeline);
    const lengths = tabulate(
      Math.max(...periodOfStep) + 1,
      (period) => periodOfStep.filter((own) => own === period).length,
    );
    const shape = observer.shape(lengths.length < steps);
    const samples = lengths.map(() => new SampleBuilder(observer, shape, SAMPLE_SIZE));
    for (const batch of simulation.batches(paths)) {
      simulation.start(batch);
      periodOfStep.forEach((period, step) => {
        const stride = Math.ceil((paths.count * lengths[period]) / SAMPLE_SIZE);
        observer.look(step);
        samples[period].add(step % stride, stride);
        simulation.advance(step);
      });
    }

    const mostCells = clamp(SUMS_BYTES / (8 * sumsPerCell(shape) * lengths.length), 1, MOST_CELLS);
    const trees = samples.map((sample, period) => {
      const affordable = affordableCells(shape, trainingPaths, lengths.length, lengths[period]);
      return growTree(sample.finish(), { axes: observer.axes, affordable, mostCells });
    });
    return partitionOf(shape, periodOfStep, trees);
  },
});
