// The grid's stopping rule: a path stops where the grid point nearest to it does. Cells are wide in many
// dimensions, so it must also earn as much as nearly all stopping points do, which spares most searches too.
import { exp, square, sum } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';
import { Simulation } from '../../problem/simulation.js';
import { Walk, type StoppingRule } from '../../problem/walk.js';
import { proto } from '../../shards/messages.js';
import { defineShard } from '../../shards/shard.js';
import { frameOf } from './frame.js';
import { withKernels, type GridKernels } from './kernels.js';
import { gridOf, openTree } from './points.js';

/** With more exercise dates than this, neighbouring ones share a region, so that the rule stays small. */
const MOST_REGIONS = 256;
const NO_REGION = -1;
/** The share of a region's probability that its least reward may cut off. More saves searches, and stops later. */
const SPARED = 0.02;
/** A path's reward and a point's may differ by this share where they are meant to be equal. */
const ROUNDING = 1e-4;

/** Bins of the histogram that finds the least reward. More find it more exactly, and take longer to scan. */
const HISTOGRAM_BINS = 1024;
/** Stands in for the variance of a process that has not yet moved, which is divided by. */
const LEAST_VARIANCE = 1e-12;

interface Region {
  readonly stopping: Uint8Array;
  readonly leastReward: number;
}

interface Rule {
  readonly scale: number;
  readonly regions: Region[];
  readonly regionOfStep: number[];
}

/** The value with a share `SPARED` of the weight below it, from a histogram up to the mean; Infinity if there are none. */
function lowQuantile(values: readonly number[], weights: readonly number[]): number {
  const bins = new Float64Array(HISTOGRAM_BINS);
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const total = sum(weights);
  const mean = sum(values.map((value, i) => value * weights[i])) / total;
  if (!(mean > least)) return least;
  values.forEach((value, i) => {
    if (value < mean) bins[Math.floor(((value - least) / (mean - least)) * (bins.length - 1))] += weights[i];
  });
  let below = 0;
  const bin = bins.findIndex((weight) => (below += weight) >= SPARED * total);
  return least + ((mean - least) * Math.max(bin, 0)) / (bins.length - 1);
}

/** Collects the stopping regions while the grid is stepped back. */
export class RuleRecorder {
  readonly rule: Rule;
  private readonly spacing: number;
  private readonly clock: readonly number[];
  private seen = 0;

  /** `squares` are the squared radii of the standard grid's points. */
  constructor(
    problem: Problem,
    scale: number,
    private readonly squares: Float64Array,
  ) {
    const { times, canExercise } = problem.timeline;
    this.rule = { scale, regions: [], regionOfStep: times.map(() => NO_REGION) };
    this.spacing = Math.ceil(canExercise.filter(Boolean).length / MOST_REGIONS);
    this.clock = frameOf(problem).clock;
  }

  /** Takes the `Stepper`'s values at a step of the problem's timeline. */
  record(step: number, rewards: Float32Array, values: Float64Array): void {
    const { regions, regionOfStep } = this.rule;
    if (this.seen++ % this.spacing === 0) regions.push(this.regionOf(step, rewards, values));
    regionOfStep[step] = regions.length - 1;
  }

  private regionOf(step: number, rewards: Float32Array, values: Float64Array): Region {
    const stopping = new Uint8Array(Math.ceil(rewards.length / 8));
    const points: number[] = [];
    let innermost = Infinity;
    for (let i = 0; i < rewards.length; i++) {
      if (!(rewards[i] > 0 && rewards[i] >= values[2 * i])) continue;
      stopping[i >> 3] |= 1 << (i & 7);
      points.push(i);
      innermost = Math.min(innermost, this.squares[i]);
    }
    // A point's weight is the process's density over the grid's.
    const varianceRatio = square(this.rule.scale) / Math.max(this.clock[step], LEAST_VARIANCE);
    const decay = Math.max(varianceRatio - 1, 0) / 2;
    const weights = points.map((i) => exp(-decay * (this.squares[i] - innermost)));
    const least = lowQuantile(
      points.map((i) => rewards[i]),
      weights,
    );
    return { stopping, leastReward: least * (1 - ROUNDING) };
  }
}

function nearestPointRule(simulation: Simulation, rule: Rule, { kernels, arena }: GridKernels): StoppingRule {
  const { block, problem, model, option } = simulation;
  const frame = frameOf(problem);
  const places = block.scratches(frame.dimensions);
  const toPlaces = frame.toPlaces(block, model.prices, places, rule.scale);
  const stops = block.scratch();
  const stride = 4 * block.capacity;
  const copies = arena.allocate(frame.dimensions * stride);
  return {
    stops,
    decide(step) {
      const region = rule.regions[rule.regionOfStep[step]];
      block.read(stops).fill(0);
      if (!region) return;
      toPlaces.run(step);
      places.forEach((row, axis) => arena.float32(copies + axis * stride, block.count).set(block.read(row)));
      const [rewards, flags] = [block.read(option.reward), block.read(stops)];
      for (let path = 0; path < block.count; path++) {
        if (rewards[path] < region.leastReward) continue;
        const point = kernels.findNearest(copies + 4 * path, stride);
        flags[path] = (region.stopping[point >> 3] >> (point & 7)) & 1;
      }
    },
  };
}

const decodeRule = (bytes: Uint8Array): Rule => proto.GridRule.decode(bytes) as Rule;

export const primalShard = defineShard('irregularGrid', 'primal', {
  run: (paths, context) =>
    withKernels((tools) => {
      openTree(tools, gridOf(context));
      const simulation = new Simulation(context.problem);
      const rule = nearestPointRule(simulation, context.input('rule', decodeRule), tools);
      return new Walk(simulation, rule).earn(paths);
    }),
});
