// Writes numbers with the digits that their errors justify.
import type { Json } from '../fields/json.js';
import type { Estimate, ScenarioResult } from '../pricing/result.js';

/** Paths are float32, so further digits would be noise even where the standard error is zero. */
const MOST_DIGITS = 7;

const exponentOf = (value: number): number => Number(value.toExponential().split('e')[1]);

/** The power of ten of the last digit worth showing: the error's second. */
function lastPlace(value: number, error: number): number {
  const finest = value === 0 ? -Infinity : exponentOf(value) - MOST_DIGITS + 1;
  const place = Math.max(finest, error > 0 ? exponentOf(Number(error.toPrecision(2))) - 1 : -Infinity);
  return Number.isFinite(place) ? place : 0;
}

function toPlace(value: number, place: number, round = Math.round): string {
  // Fifteen digits first, so that a value that is already round is not pushed outwards.
  const units = round(Number((value / 10 ** place).toPrecision(15))) + 0;
  const rounded = Number(`${units}e${place}`);
  if (place >= -9 && place <= 6) return rounded.toFixed(Math.max(0, -place));
  return units === 0 ? '0' : rounded.toExponential(String(Math.abs(units)).length - 1);
}

/** A value, down to the second digit of its error. */
export function formatValue(value: number, error: number): string {
  return toPlace(value, lastPlace(value, error));
}

/** As in `26.1532 ± 0.0051`. */
export function formatEstimate({ value, stdError }: Estimate): string {
  const place = lastPlace(value, stdError);
  return stdError > 0 ? `${toPlace(value, place)} ± ${toPlace(stdError, place)}` : toPlace(value, place);
}

/** How far a price may be off, on the scale of a standard error. */
export function errorOf({ interval, lower, price }: ScenarioResult): number {
  if (interval) return (interval[1] - interval[0]) / 4;
  return lower ? Math.max(lower.stdError, Math.abs((price ?? lower.value) - lower.value) / 4) : 0;
}

/** Rounded outwards, so that what is shown holds what was found. */
export function formatInterval([low, high]: readonly [number, number]): string {
  const place = lastPlace(Math.max(-low, high), (high - low) / 4);
  return `[${toPlace(low, place, Math.floor)}, ${toPlace(high, place, Math.ceil)}]`;
}

/** A swept value, cut short if it is a long list. */
export function formatParameter(value: Json): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(10)));
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}
