/** A step function of time in years: `values[i]` holds up to `times[i]`, and the last value beyond. */
export class Curve {
  constructor(
    readonly times: readonly number[],
    readonly values: readonly number[],
  ) {}

  static of(source: number | { times: readonly number[]; values: readonly number[] }): Curve {
    return typeof source === 'number' ? new Curve([0], [source]) : new Curve(source.times, source.values);
  }

  /** The times at which the value changes. */
  get knots(): number[] {
    return this.times.filter((_, i) => i + 1 < this.values.length && this.values[i] !== this.values[i + 1]);
  }

  /** The value that holds just after `time`. */
  at(time: number): number {
    const piece = this.times.findIndex((end) => time < end);
    return this.values[piece < 0 ? this.values.length - 1 : piece];
  }

  integral(from: number, to: number): number {
    let total = 0;
    let start = from;
    for (let i = 0; i < this.values.length && start < to; i++) {
      const end = i + 1 < this.values.length ? Math.min(this.times[i], to) : to;
      if (end <= start) continue;
      total += this.values[i] * (end - start);
      start = end;
    }
    return total;
  }

  /** The mean from one time to another; exactly the value, where that does not change between them. */
  mean(from: number, to: number): number {
    const changes = this.times.some((time, i) => from < time && time < to && i + 1 < this.values.length);
    return changes ? this.integral(from, to) / (to - from) : this.at(from);
  }

  /** This curve plus a multiple of another. */
  plus(other: Curve, factor = 1): Curve {
    if (factor === 0) return this;
    const knots = [...new Set([...this.knots, ...other.knots])].filter((knot) => knot > 0).sort((a, b) => a - b);
    const values = [0, ...knots].map((start) => this.at(start) + factor * other.at(start));
    return new Curve([...knots, Infinity], values);
  }

  map(change: (value: number) => number): Curve {
    return new Curve(this.times, this.values.map(change));
  }

  equals(other: Curve): boolean {
    return [0, ...this.knots, ...other.knots].every((time) => this.at(time) === other.at(time));
  }
}
