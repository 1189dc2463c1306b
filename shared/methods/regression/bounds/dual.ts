// The duality gap of a policy (Andersen and Broadie, 2004): what a holder with foresight gains over it, once the
// policy's own martingale is charged. Inner noise can only raise the estimate, so the upper bound holds at any size.
import { clamp, square, sum, tabulate } from '../../../numerics/elementary.js';
import { mergeMoments, momentsOf, NO_MOMENTS } from '../../../numerics/moments.js';
import type { Stream } from '../../../paths/random.js';
import { Walk } from '../../../problem/walk.js';
import { defineShard } from '../../../shards/shard.js';
import { policyRuleOf, type PolicyRule } from '../policy/rule.js';

/** Inner paths are drawn until their error is this many times smaller than the distance to a different outcome. */
const CLEARANCE = 5;

/** Even a clear decision gets this share of the most inner paths, so that all noise fades as they grow. */
const LEAST_SHARE = 1 / 128;

/** Follows outer paths' gaps through their exercise dates, for one way of estimating continuation values. */
class Gaps {
  readonly best: Float64Array;
  /** The sum of continuation less reward over the dates on which the policy stopped. */
  readonly offset: Float64Array;

  constructor(count: number) {
    this.best = new Float64Array(count);
    this.offset = new Float64Array(count);
  }

  /** `excess` is the reward less the estimated continuation value. */
  visit(path: number, stops: boolean, excess: number): void {
    this.best[path] = Math.max(this.best[path], this.offset[path] + (stops ? 0 : excess));
    if (stops) this.offset[path] -= excess;
  }

  finish(): Float64Array {
    return this.best.map((best, path) => Math.max(best, this.offset[path]));
  }
}

/** Estimates continuation values by controlled inner paths that follow the policy. */
class Subsimulation {
  readonly walk: Walk;
  private drawn = 0;

  constructor(
    private readonly outer: PolicyRule,
    private readonly inner: PolicyRule,
    private readonly stream: Stream,
  ) {
    this.walk = new Walk(inner.observer.simulation, inner);
  }

  /** Draws `2 × pairs[path]` inner paths from each outer path, and returns the totals of the first and second halves. */
  run(step: number, pairs: Int32Array): Float64Array {
    const { block, random } = this.inner.observer.simulation;
    const totals = new Float64Array(2 * pairs.length);
    let waiting: { half: number; copies: number }[] = [];
    const flush = (): void => {
      random.seed(this.stream, this.drawn);
      this.drawn += block.count;
      const outcomes = this.walk.finish(step);
      let at = 0;
      for (const { half, copies } of waiting)
        for (const end = at + copies; at < end; at++) totals[half] += outcomes[at];
      waiting = [];
    };
    for (let half = 0; half < totals.length; half++) {
      for (let left = pairs[half >> 1]; left > 0;) {
        const copies = Math.min(left, block.capacity - block.count);
        block.appendCopies(this.outer.observer.simulation.block, half >> 1, copies);
        waiting.push({ half, copies });
        left -= copies;
        if (block.count === block.capacity) flush();
      }
    }
    if (block.count > 0) flush();
    return totals;
  }
}

/**
 * How many pairs of inner paths each outer path gets: many where the decision is close, few where it is clear. The
 * choice never looks at the paths that it counts, so their mean stays unbiased.
 */
function allot(rule: PolicyRule, { best, offset }: Gaps, subPaths: number): Int32Array {
  const { unit, simulation } = rule.observer;
  const rows = [simulation.contract.reward, rule.continuation, rule.noise(), unit];
  const [reward, continuation, noise, units] = rows.map((row) => simulation.block.read(row));
  const most = Math.floor(subPaths / 2);
  return Int32Array.from(reward, (_, path) => {
    if (!(reward[path] > 0)) return 0;
    const distance = Math.abs(reward[path] - continuation[path]) + Math.max(best[path] - offset[path], 0);
    const wanted = square((CLEARANCE * noise[path] * units[path]) / distance) / 2;
    return Math.ceil(clamp(wanted || 0, most * LEAST_SHARE, most));
  });
}

export const dualShard = defineShard('regression', 'dual', {
  run({ paths, subPaths }, context) {
    const { steps, canExercise } = context.problem.timeline;
    const rule = policyRuleOf(context);
    const { simulation } = rule.observer;
    const { block, contract } = simulation;
    const inner = new Subsimulation(rule, policyRuleOf(context), {
      seed: paths.seed,
      stage: `${paths.stage}-inner-${paths.first}`,
    });
    const result = { gap: NO_MOMENTS, coarseTotal: 0, largest: 0 };
    for (const batch of simulation.batches(paths)) {
      const [whole, ...halves] = tabulate(3, () => new Gaps(batch.count));
      simulation.start(batch);
      rule.decide(0);
      for (let step = 1; step < steps; step++) {
        simulation.advance(step - 1);
        rule.decide(step);
        if (!canExercise[step]) continue;
        const pairs = allot(rule, whole, subPaths);
        const totals = inner.run(step, pairs);
        const [reward, stops] = [block.read(contract.reward), block.read(rule.stops)];
        pairs.forEach((count, path) => {
          if (count === 0) return;
          whole.visit(path, stops[path] !== 0, reward[path] - (totals[2 * path] + totals[2 * path + 1]) / (2 * count));
          halves.forEach((half, i) => half.visit(path, stops[path] !== 0, reward[path] - totals[2 * path + i] / count));
        });
      }
      const gaps = whole.finish();
      result.gap = mergeMoments(result.gap, momentsOf(gaps));
      result.coarseTotal += sum(halves.map((half) => sum(half.finish()))) / 2;
      result.largest = Math.max(result.largest, ...gaps);
    }
    return { ...result, steps: inner.walk.steps };
  },
});
