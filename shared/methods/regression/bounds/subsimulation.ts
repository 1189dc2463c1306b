import type { Stream } from '../../../paths/random.js';
import { Walk } from '../../../problem/walk.js';
import type { PolicyRule } from '../policy/rule.js';

/** The mean of each outer path's inner paths: of all, and of either half. */
export type InnerMeans = readonly [Float64Array, Float64Array, Float64Array];

/** Estimates continuation values by controlled inner paths that follow the policy. */
export class Subsimulation {
  readonly walk: Walk;
  private drawn = 0;

  constructor(
    private readonly outer: PolicyRule,
    private readonly inner: PolicyRule,
    private readonly stream: Stream,
  ) {
    this.walk = new Walk(inner.observer.simulation, inner);
  }

  /**
   * Draws `2 × pairs[path]` inner paths from each outer path, and values them with each number of rights. All numbers
   * share the paths, as it is their differences that decide.
   */
  run(step: number, pairs: Int32Array, rightsOfInterest: readonly number[]): InnerMeans[] {
    const first = this.drawn;
    const means: InnerMeans[] = [];
    for (const rights of rightsOfInterest) {
      this.drawn = first;
      this.outer.observer.simulation.setRights(rights);
      const totals = this.totalsOfHalves(step, pairs);
      const [early, late] = [0, 1].map((half) =>
        new Float64Array(pairs.length).map((_, path) => totals[2 * path + half] / pairs[path]),
      );
      means[rights] = [early.map((mean, path) => (mean + late[path]) / 2), early, late];
    }
    return means;
  }

  private totalsOfHalves(step: number, pairs: Int32Array): Float64Array {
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
