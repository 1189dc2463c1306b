// Shares inner paths among the outer ones. Any sharing leaves the bounds valid; a poor one widens them.
import { clamp, square, sum } from '../../../numerics/elementary.js';
import type { Simulation } from '../../../problem/simulation.js';
import type { DateChoices } from './date-choices.js';
import type { Foresight } from './foresight.js';

/** Inner paths are drawn until their error is this many times smaller than the distance to a different outcome. */
const CLEARANCE = 5;

/** Even a clear decision gets this share of the most inner paths, so that all noise fades as they grow. */
const LEAST_SHARE = 1 / 128;

/** Rarer jumps count as having this chance, as they can add only so much to a gap. */
const LEAST_JUMP_CHANCE = 1e-3;

export interface Allotment {
  /** The outer paths, and the most inner ones for each. */
  readonly paths: number;
  readonly subPaths: number;
  readonly jumpPerNoise: number;
}

/**
 * Where jumps are rare, one of them among a few inner paths moves their mean by far more than its standard error. If
 * they made all of a path's noise before the next date, each would be this many times that noise; 0 without jumps.
 */
export function jumpPerNoiseAt({ problem, contract, drifts }: Simulation, step: number): number {
  const { model, timeline, spec } = problem;
  // Steered paths do not take the problem's factor on jumps.
  const factor = drifts ? 1 : (spec.jumpFactor ?? 1);
  const intensity = factor * sum(model.jumpLaws?.map((law) => law.intensity) ?? []);
  const nextDate = timeline.times[contract.chooses.indexOf(true, step + 1)] ?? timeline.maturity;
  const chance = clamp(intensity * (nextDate - timeline.times[step]), LEAST_JUMP_CHANCE, 1);
  return intensity > 0 ? 1 / Math.sqrt(chance) : 0;
}

/**
 * How many pairs of inner paths each outer path gets: many where a decision is close, few where all are clear. The
 * choice never looks at the paths that it counts, so their mean stays unbiased.
 */
export function allot(
  date: DateChoices,
  sides: readonly Foresight[],
  rightsInHand: readonly number[],
  { paths, subPaths, jumpPerNoise }: Allotment,
): Int32Array {
  const fitted = date.views.map(({ continuation }) => continuation);
  const most = Math.floor(subPaths / 2);
  const pairs = new Int32Array(paths);
  for (let path = 0; path < paths; path++) {
    if (!date.isOpen(path)) continue;
    let wanted = 0;
    for (const side of sides) {
      for (const rights of rightsInHand) {
        const error = side.clearance(path, rights, date, fitted) / CLEARANCE;
        const noise = date.views[rights].noise[path] / error || 0;
        wanted = Math.max(wanted, square(noise) / 2, (jumpPerNoise * noise) / 2 || 0);
      }
    }
    pairs[path] = Math.ceil(clamp(wanted, most * LEAST_SHARE, most));
  }
  return pairs;
}
