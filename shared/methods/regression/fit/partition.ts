import { SAME_DATE } from '../../../fields/schedule.js';
import { clamp, tabulate } from '../../../numerics/elementary.js';
import type { PathRange } from '../../../paths/random.js';
import type { Simulation } from '../../../problem/simulation.js';
import { defineShard } from '../../../shards/shard.js';
import { MOST_RESULT_BYTES, SECOND } from '../../../shards/split.js';
import { Observer } from '../basis/observer.js';
import { controlTerms, sumsPerCell, valueTerms, type Shape } from '../basis/shape.js';
import { partitionOf } from '../policy/format.js';
import { growTree, MOST_CELLS } from './grow-tree.js';
import { SampleBuilder } from './sample.js';

/** With more steps than this, neighbouring ones share their fit and time becomes a feature. */
const MOST_SEPARATE_STEPS = 24;

/** Sampled paths in a period; enough to place a few dozen cells. */
export const SAMPLE_SIZE = 4096;

/** A sample with fewer paths in the money is topped up, for at most `SEARCH_WORK`. */
const FEWEST_PAYING = 64;
const SEARCH_WORK = 0.2 * SECOND;

/** More cells trade bias for noise, which balance at `perRootPath` × √paths ÷ terms, of which at most `mostTerms` count. */
const VALUE_CELLS = { perRootPath: 1.3, mostTerms: 20 };

/** The error in every control term of every period adds variance, so each needs this many paths in a cell. */
const PATHS_PER_CONTROL_TERM = { perPeriod: 0.75, least: 20 };

/** The steps that are left, and all steps, make at least this many periods. */
const LONGEST_PERIOD = { stepsLeft: 3, allSteps: 12 };

/** The paths that cells are drawn from are at most this share of those that they are fitted on. */
export const SAMPLE_SHARE = 1 / 8;

/** The cells in each period that a fit on that many paths supports. */
export function affordableCells(shape: Shape, paths: number, periods: number, stepsInPeriod = 1): number {
  const [values, controls] = [valueTerms(shape).length, controlTerms(shape).length];
  const { perPeriod, least } = PATHS_PER_CONTROL_TERM;
  return Math.min(
    (VALUE_CELLS.perRootPath * Math.sqrt(paths * stepsInPeriod)) / Math.min(values, VALUE_CELLS.mostTerms),
    paths / (controls * Math.max(perPeriod * periods, least)),
  );
}

/**
 * The value jumps on a payment or a dividend, and a little on an option's date of exercise. With no more of a kind than
 * this, no period runs across one.
 */
const MOST_JUMPS = { usually: 48, ofExercise: 24 };

/** Groups steps into periods: short near today and near maturity, where the value changes fastest. */
function periodsOf({ problem, contract }: Simulation): number[] {
  const { steps, canExercise, times } = problem.timeline;
  if (steps <= MOST_SEPARATE_STEPS) return tabulate(steps, (step) => step);
  const breaks = new Set(problem.model.breaks?.map((time) => times.findIndex((own) => own >= time - SAME_DATE)));
  const dates = contract.settles.flatMap((settles, step) => (settles ? [step] : []));
  const ifFew = (jumps: readonly number[], most: number): readonly number[] => (jumps.length <= most ? jumps : []);
  const jumps = [
    ...ifFew([...breaks], MOST_JUMPS.usually),
    ...ifFew(dates, contract.option && !contract.alive ? MOST_JUMPS.ofExercise : MOST_JUMPS.usually),
  ];
  const periods = new Map<string, number>();
  let [start, end] = [0, 0];
  return tabulate(steps, (step) => {
    if (step === end) {
      const length = Math.min(1 + step, (steps - step) / LONGEST_PERIOD.stepsLeft, steps / LONGEST_PERIOD.allSteps);
      [start, end] = [step, Math.min(step + Math.ceil(length), ...jumps.filter((jump) => jump > step))];
    }
    // A decision needs a closer fit than a control variate does, so the two kinds of step never share one.
    const key = `${start}/${canExercise[step]}`;
    if (!periods.has(key)) periods.set(key, periods.size);
    return periods.get(key) as number;
  });
}

export const partitionShard = defineShard('regression', 'partition', {
  run({ paths, trainingPaths }, { problem }) {
    const observer = new Observer(problem);
    const { simulation } = observer;
    const { steps, canExercise } = problem.timeline;
    const periodOfStep = periodsOf(simulation);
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
    const searched = Math.floor(
      Math.min(SAMPLE_SHARE * trainingPaths - paths.count, SEARCH_WORK / (steps * problem.stepCost)),
    );
    const isShort = (period: number, step: number): boolean =>
      observer.sides !== 'none' && step > 0 && canExercise[step] && samples[period].positive < FEWEST_PAYING;
    for (const batch of simulation.batches({ ...paths, first: paths.count, count: searched })) {
      const until = periodOfStep.findLastIndex(isShort);
      if (until < 0) break;
      visit(batch, until, (sample, step) => canExercise[step] && sample.topUp(FEWEST_PAYING));
    }

    const mostCells = clamp(
      MOST_RESULT_BYTES / (8 * sumsPerCell(shape) * lengths.length * problem.contract.rights),
      1,
      MOST_CELLS,
    );
    const trees = samples.map((sample, period) => {
      const affordable = affordableCells(shape, trainingPaths, lengths.length, lengths[period]);
      return growTree(sample.finish(), {
        splitFeatures: observer.splitFeatures,
        affordable,
        mostCells,
        areSidesAlike: observer.sides === 'alike',
      });
    });
    return partitionOf(shape, periodOfStep, trees);
  },
});
