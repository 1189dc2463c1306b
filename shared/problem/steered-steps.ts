// The steps of steered paths. A drift must be revised often to bring a path to the money and no further, and most often
// just before a date of exercise, where the value bends as sharply as the payoff.
import type { Model } from '../models/model.js';
import { square } from '../numerics/elementary.js';
import { Timeline } from '../paths/timeline.js';
import type { Steering } from './steering.js';

const FEWEST_STEPS = 16;

/** Where more paths pay, drifts are slight, and further steps would cost more than they save. */
const MOST_CHANCE_FOR_STEPS = 0.35;

/** With fewer steps to a date, the first would lose as much as the last gains. */
const FEWEST_TO_TAPER = 3;

export function needsSteps(steering?: Steering): boolean {
  return steering !== undefined && steering.chance <= MOST_CHANCE_FOR_STEPS;
}

export function withStepsForSteering(model: Model, steering?: Steering): Model {
  if (!needsSteps(steering)) return model;
  const advisedStep = (maturity: number): number =>
    Math.min(model.advisedStep?.(maturity) ?? Infinity, maturity / FEWEST_STEPS);
  return { ...model, advisedStep };
}

/**
 * The steps that lead to each date of exercise, from the date or the knot before, made even in the root of the time
 * left. Any that this makes longer than `longest` years is cut.
 */
export function tapered(even: Timeline, knots: readonly number[], longest: number): Timeline {
  const { times, isDate, canExercise } = even;
  const atKnots = new Set(knots.map((knot) => even.nearest(knot)));
  const moved = [...times];
  for (let start = 0, end = 1; end <= even.steps; end++) {
    if (!isDate[end] && !atKnots.has(end)) continue;
    if (canExercise[end] && end - start >= FEWEST_TO_TAPER) {
      for (let step = start + 1; step < end; step++)
        moved[step] = times[end] - (times[end] - times[start]) * square((end - step) / (end - start));
    }
    start = end;
  }
  const dates = times.map((time, step) => ({ time, canExercise: canExercise[step] })).filter((_, step) => isDate[step]);
  return new Timeline(dates, moved, longest);
}
