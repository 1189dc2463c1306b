import type { Problem } from '../problem/problem.js';
import type { Earnings } from '../problem/walk.js';
import type { Diagnostics } from './findings.js';

/** The chance of exercise on each date that allows it. */
export function exerciseProfile(
  { timeline }: Problem,
  { exercised, value }: Earnings,
  isToday: boolean,
): Diagnostics['exercise'] {
  const steps = timeline.canExercise.flatMap((allowed, step) => (allowed ? [step] : []));
  const probability = (step: number): number =>
    isToday ? Number(step === 0) : exercised[step] / Math.max(value.count, 1);
  return { times: steps.map((step) => timeline.times[step]), probabilities: steps.map(probability) };
}
