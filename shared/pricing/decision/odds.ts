// How sure it is that holding on is the better choice today.
import type { TodaysDecision } from '../../methods/findings.js';
import type { PolicyTrial } from '../../methods/method.js';
import { exp, log } from '../../numerics/elementary.js';
import { combineErrors, type Estimate } from '../../numerics/moments.js';

/** The logistic function of this multiple of z is within 0.01 of the normal law (Haley, 1952). */
const LOGISTIC_SCALE = 1.702;

/** A choice is called once the other has less than this chance of being right. */
const DOUBT = 0.02;

function chanceBelow(z: number): number {
  return Number.isNaN(z) ? 0.5 : 1 / (1 + exp(-LOGISTIC_SCALE * z));
}

export function chanceOfExceeding(a: Estimate, b: Estimate): number {
  return chanceBelow((a.value - b.value) / combineErrors(a.stdError, b.stdError));
}

/** A grid's boundary lies this many of a period's standard deviations before the continuous one (Broadie, Glasserman and Kou, 1997). */
const BOUNDARY_SHIFT = 0.5826;

/** How far a fitted boundary may be from the grid's own, in the same units. */
const BOUNDARY_DOUBT = 0.35;

/** The share of paths that exercise on the first date after today. */
export function firstExercised({ exercised }: PolicyTrial, canExercise: readonly boolean[]): number {
  return exercised[canExercise.indexOf(true, 1)] ?? 0;
}

/**
 * Just outside the continuous boundary a grid's holder exercises, as waiting a whole period costs more than waiting is
 * worth. Values cannot tell that from the inside, but the share of paths that exercise on the next date says how many
 * standard deviations away the boundary is.
 */
export function chanceOfHoldingAmerican(onGrid: number, nextShare: number): number {
  if (onGrid > 1 - DOUBT) return onGrid;
  const pastGridBoundary = log(nextShare / Math.max(1 - nextShare, 0)) / LOGISTIC_SCALE;
  const byDistance = chanceBelow((BOUNDARY_SHIFT - pastGridBoundary) / BOUNDARY_DOUBT);
  return Math.max(onGrid, byDistance);
}

/** The same from the grid that gave the values. Its holder cannot both exercise today and be far from its boundary. */
export function chanceOnOneGrid(onGrid: number, nextShare: number): number {
  return Math.min(chanceOfHoldingAmerican(onGrid, nextShare), onGrid < DOUBT ? 1 - DOUBT : 1);
}

/** The chance, with one that leaves no doubt made 0 or 1. */
export function settled(chanceOfHolding: number): number {
  return chanceOfHolding > 1 - DOUBT ? 1 : chanceOfHolding < DOUBT ? 0 : chanceOfHolding;
}

export function verdictOf(chanceOfHolding: number): TodaysDecision['verdict'] {
  const chance = settled(chanceOfHolding);
  return chance === 1 ? 'hold' : chance === 0 ? 'exercise' : 'too-close';
}
