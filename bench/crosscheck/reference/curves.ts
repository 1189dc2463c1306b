import type { StepCurve } from './terms.js';

/** A function of time that is smooth between its `breaks`. */
export interface Curve {
  readonly at: (time: number) => number;
  readonly breaks: readonly number[];
  /** Whether it is constant between them. */
  readonly isStepwise?: boolean;
}

export function curveOf(terms: StepCurve): Curve {
  if (typeof terms === 'number') return { at: () => terms, breaks: [], isStepwise: true };
  const { times, values } = terms;
  // The last value holds beyond the last time, where the search gives -1.
  return { at: (time) => values.at(times.findIndex((end) => time <= end)) as number, breaks: times, isStepwise: true };
}

/** Two-point Gauss-Legendre panels on each smooth piece: enough for seven digits of the fastest mean reversion. */
const PANELS = 64;
const GAUSS_OFFSET = 0.5 / Math.sqrt(3);

export function integrate({ at, breaks, isStepwise }: Curve, from: number, to: number): number {
  const ends = [from, ...breaks.filter((time) => from < time && time < to).sort((a, b) => a - b), to];
  const panels = isStepwise ? 1 : PANELS;
  let total = 0;
  for (let piece = 1; piece < ends.length; piece++) {
    const width = (ends[piece] - ends[piece - 1]) / panels;
    for (let panel = 0; panel < panels; panel++) {
      const middle = ends[piece - 1] + (panel + 0.5) * width;
      total += (width / 2) * (at(middle - GAUSS_OFFSET * width) + at(middle + GAUSS_OFFSET * width));
    }
  }
  return total;
}

/** A function of some curves' values at each time. */
export function combine(operate: (...values: number[]) => number, ...curves: readonly Curve[]): Curve {
  return {
    at: (time) => operate(...curves.map(({ at }) => at(time))),
    breaks: [...new Set(curves.flatMap(({ breaks }) => breaks))],
    isStepwise: curves.every(({ isStepwise }) => isStepwise),
  };
}

export function product(a: Curve, b: Curve): Curve {
  return combine((x, y) => x * y, a, b);
}
