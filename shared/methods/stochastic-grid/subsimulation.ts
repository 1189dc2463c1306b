import type { Row } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import { arena, kernels } from '../../kernels/paths.js';
import { square } from '../../numerics/elementary.js';
import type { PathRange, Stream } from '../../paths/random.js';
import { Simulation } from '../../problem/simulation.js';
import type { Basis } from '../regression/basis/basis.js';
import { basisOf } from '../regression/basis/index.js';
import { Coordinate, MOMENTS, nextExercise, type Transition } from './transition.js';

/** No more than a block holds. */
export const MOST_SUB_PATHS = 128;

/**
 * A control variate whose variance is under this share of its squared mean has no slope to trust, as when only a jump
 * that no path saw would move it. A higher share gives up variance reduction that is sound.
 */
const LEAST_CONTROL_VARIANCE = 1e-3;

/** Where some inner paths ended: their coordinates, their weights, and a control variate with mean zero. */
interface Ends {
  readonly values: Float32Array;
  readonly weights: Float32Array;
  readonly controls: Float32Array;
}

/** The `MOMENTS` of the inner paths from `first` to before `end`. Regression on the control steadies the mean. */
function momentsOfEnds({ values, weights, controls }: Ends, first: number, end: number): number[] {
  let mass = 0;
  let mean = 0;
  let control = 0;
  let plainControl = 0;
  for (let path = first; path < end; path++) {
    mass += weights[path];
    mean += weights[path] * values[path];
    control += weights[path] * controls[path];
    plainControl += controls[path];
  }
  if (!(mass > 0)) return MOMENTS.map(() => 0);
  mean /= mass;
  control /= mass;

  let second = 0;
  let third = 0;
  let fourth = 0;
  let product = 0;
  let controlSquares = 0;
  for (let path = first; path < end; path++) {
    const offset = values[path] - mean;
    const weighted = weights[path] * offset;
    second += weighted * offset;
    third += weighted * offset * offset;
    fourth += weighted * offset * offset * offset;
    product += weighted * (controls[path] - control);
    controlSquares += weights[path] * square(controls[path] - control);
  }
  const count = end - first;
  const variance = second / mass;
  if (!(variance > 0)) return [mass / count, mean, 0, 0, 0];
  const controlVaries = controlSquares / mass > LEAST_CONTROL_VARIANCE * square(plainControl / count);
  const slope = controlVaries ? product / controlSquares : 0;
  return [
    mass / count,
    mean - (slope * plainControl) / count,
    Math.sqrt((variance * count) / (count - 1)),
    third / mass / (variance * Math.sqrt(variance)),
    fourth / mass / square(variance) - 3,
  ];
}

/** Estimates the moments on inner paths, for any model and contract. Build it before anything else that has state. */
export class Subsimulation implements Transition {
  readonly rows: readonly Row[];
  private readonly basis: Basis;
  private readonly inner: Simulation;
  private readonly innerBasis: Basis;
  private readonly coordinate: Coordinate;
  private readonly control: Row;
  private readonly accrue: Program;
  private readonly list: number;
  private readonly stream: Stream;
  private drawn = 0;

  constructor(
    private readonly outer: Simulation,
    { seed, stage, first }: PathRange,
    private readonly subPaths: number,
  ) {
    this.basis = basisOf(outer, false);
    this.rows = outer.block.scratches(MOMENTS.length);
    this.list = outer.block.scratch().address;
    this.stream = { seed, stage: `${stage}-inner-${first}` };

    this.inner = new Simulation(outer.problem);
    this.innerBasis = basisOf(this.inner, false);
    this.coordinate = new Coordinate(this.inner);
    this.control = this.inner.block.scratch();
    // Without a proxy, the first control variate is the move that matters most, in the amounts held on the outer path.
    this.accrue = new Program(this.inner.block);
    this.accrue
      .with({ control: this.control, move: this.innerBasis.controlVariates[0] ?? 0 })
      .set(this.control, 'control + move');
  }

  estimate(step: number, wanted: Row): void {
    const { outer, inner, subPaths } = this;
    this.basis.before.run(step);
    const listed = kernels.listFlagged(wanted.address, outer.block.count, this.list);
    const paths = [...arena.int32(this.list, listed)];
    const together = Math.floor(inner.block.capacity / subPaths);
    for (let done = 0; done < listed; done += together) {
      const group = paths.slice(done, done + together);
      const ends = this.branch(group, step);
      const results = this.rows.map((row) => outer.block.read(row));
      group.forEach((path, place) => {
        const moments = momentsOfEnds(ends, place * subPaths, (place + 1) * subPaths);
        for (let k = 0; k < moments.length; k++) results[k][path] = moments[k];
      });
    }
  }

  /** Takes copies of some outer paths to the next exercise date. */
  private branch(paths: readonly number[], from: number): Ends {
    const { inner, coordinate, control } = this;
    const { block } = inner;
    block.count = 0;
    for (const path of paths) block.appendCopies(this.outer.block, path, this.subPaths);
    inner.random.seed(this.stream, this.drawn);
    this.drawn += block.count;
    kernels.fill(control.address, block.count, 0);
    const to = nextExercise(inner.problem.timeline, from);
    for (let step = from; step < to; step++) {
      inner.advance(step);
      this.innerBasis.after.run(step);
      this.accrue.run(step);
    }
    coordinate.program.run(to);
    return {
      values: block.read(coordinate.value),
      weights: block.read(coordinate.weight),
      controls: block.read(control),
    };
  }
}
