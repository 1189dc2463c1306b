import type { StepCurve } from './terms.js';

/** A function of time that is smooth between its `breaks`. */
export interface Curve {
  readonly at: (time: number) => number;
  readonly breaks: readonly number[];
}

export function curveOf(terms: StepCurve): Curve {
  if (typeof terms === 'number') return { at: () => terms, breaks: [] };
  const { times, values } = terms;
  // The last value holds beyond the last time, where the search gives -1.
  return { at: (time) => values.at(times.findIndex((end) => time <= end)) as number, breaks: times };
}

/** Two-point Gauss-Legendre panels on each smooth piece: enough for seven digits of the fastest mean reversion. */
const PANELS = 64;
const GAUSS_OFFSET = 0.5 / Math.sqrt(3);

export function integrate({ at, breaks }: Curve, from: number, to: number): number {
  const ends = [from, ...breaks.filter((time) => from < time && time < to).sort((a, b) => a - b), to];
  let total = 0;
  for (let piece = 1; piece < ends.length; piece++) {
    const width = (ends[piece] - ends[piece - 1]) / PANELS;
    for (let panel = 0; panel < PANELS; panel++) {
      const middle = ends[piece - 1] + (panel + 0.5) * width;
      total += (width / 2) * (at(middle - GAUSS_OFFSET * width) + at(middle + GAUSS_OFFSET * width));
    }
  }
  return total;
}

export function product(a: Curve, b: Curve): Curve {
  return { at: (time) => a.at(time) * b.at(time), breaks: [...a.breaks, ...b.breaks] };
}
