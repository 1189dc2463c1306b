import type { Schedule } from '../formulas/block.js';
import type { Curve } from '../numerics/curve.js';

/** Times closer than this share of the maturity are one time. */
export const TIME_RESOLUTION = 1e-9;

/** A date of the contract, on which it looks at its underlying. */
export interface ContractDate {
  readonly time: number;
  readonly canExercise: boolean;
}

/** In years; or as it is from each date or knot to the next. */
type MaxStep = number | ((from: number) => number);

/** The simulation grid. Step `s` leads from `times[s]` to `times[s + 1]`; `times[0]` is today. */
export class Timeline {
  /** Years from today. */
  readonly times: number[] = [0];
  /** Whether each time is one of the contract's dates, rather than a step that the model needs. */
  readonly isDate: boolean[] = [false];
  readonly canExercise: boolean[] = [false];

  /** Holds every date and every knot before the last date, with no step longer than `maxStep`. */
  constructor(dates: readonly ContractDate[], knots: readonly number[], maxStep: MaxStep) {
    const resolution = TIME_RESOLUTION * dates[dates.length - 1].time;
    const pending = [...knots].sort((a, b) => b - a);
    for (const { time, canExercise } of dates) {
      while (pending.length > 0 && pending[pending.length - 1] < time - resolution) {
        this.extend(pending.pop() as number, maxStep, resolution);
      }
      this.extend(time, maxStep, resolution);
      this.isDate[this.steps] = true;
      this.canExercise[this.steps] ||= canExercise;
    }
  }

  get steps(): number {
    return this.times.length - 1;
  }

  /** The last date, in years. */
  get maturity(): number {
    return this.times[this.steps];
  }

  /** A step's length in years, as a formula operand. */
  readonly dt = (step: number): number => this.times[step + 1] - this.times[step];

  /** The index of the time that is nearest to this one. */
  nearest(time: number): number {
    let [low, high] = [0, this.steps];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.times[middle] < time) low = middle;
      else high = middle;
    }
    return time - this.times[low] < this.times[high] - time ? low : high;
  }

  /** A curve's mean during each step. */
  during(curve: Curve): number | Schedule {
    if (curve.knots.length === 0) return curve.at(0);
    const means = this.times.map((time, step) => curve.mean(time, this.times[step + 1] ?? time));
    return (step) => means[step];
  }

  /** The same times and dates, and also those of `knots` that come before the last. */
  withKnots(knots: readonly number[]): Timeline {
    const own = this.times.map((time, step) => ({ time, canExercise: this.canExercise[step] }));
    const finer = new Timeline(own, knots, Infinity);
    this.times.forEach((time, step) => (finer.isDate[finer.nearest(time)] = this.isDate[step]));
    return finer;
  }

  /** The same times, with each step cut into equal pieces. */
  split(pieces: number): Timeline {
    const fine = new Timeline([{ time: 0, canExercise: this.canExercise[0] }], [], Infinity);
    for (let step = 1; step <= this.steps; step++) {
      fine.extend(this.times[step], this.dt(step - 1) / pieces, 0);
      fine.isDate[fine.steps] = this.isDate[step];
      fine.canExercise[fine.steps] = this.canExercise[step];
    }
    return fine;
  }

  private extend(end: number, maxStep: MaxStep, resolution: number): void {
    const start = this.maturity;
    if (end - start <= resolution) return;
    const longest = typeof maxStep === 'number' ? maxStep : maxStep(start);
    const pieces = Math.max(1, Math.ceil((end - start) / longest - 1e-6));
    for (let piece = 1; piece <= pieces; piece++) {
      this.times.push(piece === pieces ? end : start + ((end - start) * piece) / pieces);
      this.isDate.push(false);
      this.canExercise.push(false);
    }
  }
}
