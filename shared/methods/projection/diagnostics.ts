import { sum } from '../../numerics/elementary.js';
import type { Estimate } from '../../numerics/moments.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import type { Diagnostics } from '../findings.js';
import { intervalOf } from '../interval.js';
import type { Policy } from './bounds.js';
import { Frame } from './frame.js';
import type { Slice } from './slices.js';

/** Values further apart than this share of the upper bound draw a warning. Less would warn of more sound prices. */
const FAR = 0.1;

/** Says where the bounds are loose, or the projected problem is unlike the true one. */
export function warningsAbout(lower: Estimate, upper: Estimate, direct: number): string[] {
  const [low, high] = intervalOf(lower, upper);
  const far = FAR * high;
  if (Math.max(low - direct, direct - high) > far) {
    return [
      'The direct value is far outside the bounds, so the projection fits this basket poorly; trust only the bounds.',
    ];
  }
  const advice = 'The bounds are far apart; more steps tighten the upper one, and method regression may tighten both.';
  return upper.value - lower.value > far ? [advice] : [];
}

/** The exercise region's edge on the strike's side, on each date that allows exercise. */
export function boundaryOf({ spec, timeline }: Problem, { lows, highs }: Policy): Diagnostics['boundary'] {
  const { type, strike } = optionOf({ spec });
  const steps = timeline.canExercise.flatMap((allowed, step) => (allowed ? [step] : []));
  const levelAt = (step: number): number | null => {
    if (step === timeline.steps) return strike as number;
    return lows[step] > highs[step] ? null : (type === 'call' ? lows : highs)[step];
  };
  return { times: steps.map((step) => timeline.times[step]), levels: steps.map(levelAt) };
}

/** The basket's annual volatility in price units, at the levels where it was found in the middle of each period. */
export function describeProjection(problem: Problem, slices: readonly Slice[]): Diagnostics {
  const frame = new Frame(problem);
  const rows = slices.map(({ from, to, coordinates, variances }) => {
    const time = (from + to) / 2;
    const { origin, unit } = frame.axisAt(time);
    const places = coordinates.map((coordinate) => frame.placeOf(coordinate));
    return {
      time,
      levels: places.map((place) => origin + unit * place),
      volatilities: places.map((place, point) => unit * frame.stretchAt(place) * Math.sqrt(variances[point])),
    };
  });
  const sampled = sum(slices.map((slice) => slice.sampled)) / sum(slices.map((slice) => slice.variances.length));
  return { projectedVolatility: rows, sampledShare: sampled };
}
