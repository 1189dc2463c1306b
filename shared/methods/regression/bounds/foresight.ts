import type { Side } from '../../../contracts/contract.js';
import type { DateChoices } from './date-choices.js';

/** The value of waiting on each path, by the number of rights left. */
export type Continuations = readonly ArrayLike<number>[];

/**
 * What one side gains over the policy by seeing its whole path beforehand. Each action gains its value less that of the
 * policy's own, and a dynamic programme finds the actions whose gains add up to the most.
 */
export class Foresight {
  /** For each path and number of rights, the most that can have been gained by now; 0 rights is a contract that has ended. */
  private readonly gained: Float64Array;
  private readonly modes: number;
  private readonly sign: number;

  constructor(
    readonly side: Side,
    private readonly paths: number,
    rights: number,
  ) {
    this.modes = rights + 1;
    this.sign = side === 'holder' ? 1 : -1;
    this.gained = new Float64Array(paths * this.modes).fill(-Infinity);
    for (let path = 0; path < paths; path++) this.gained[path * this.modes + rights] = 0;
  }

  /** Takes a path through a date's choices. */
  visit(path: number, date: DateChoices, continuations: Continuations): void {
    const { gained } = this;
    const first = path * this.modes;
    // An outcome never has more rights, so in this order none is taken through the date twice.
    for (let rights = 1; rights < this.modes; rights++) {
      const before = gained[first + rights];
      if (before === -Infinity) continue;
      gained[first + rights] = -Infinity;
      const outcomes = date.explore(path, rights, this.side);
      for (let outcome = 0; outcome < outcomes; outcome++) {
        const place = first + date.rightsLeft[outcome];
        gained[place] = Math.max(gained[place], before + this.gainOf(outcome, path, date, continuations));
      }
    }
  }

  /** How far the fitted values with these rights would have to be off for the path's gap to change. */
  clearance(path: number, rights: number, date: DateChoices, fitted: Continuations): number {
    const behind = this.best(path) - this.gained[path * this.modes + rights];
    if (behind === Infinity) return Infinity;
    let closest = Infinity;
    const outcomes = date.explore(path, rights, this.side);
    for (let outcome = 1; outcome < outcomes; outcome++)
      closest = Math.min(closest, Math.abs(this.gainOf(outcome, path, date, fitted)));
    return closest + behind;
  }

  /** Each path's duality gap. */
  gaps(): Float64Array {
    return new Float64Array(this.paths).map((_, path) => this.best(path));
  }

  private best(path: number): number {
    let best = -Infinity;
    for (let rights = 0; rights < this.modes; rights++) best = Math.max(best, this.gained[path * this.modes + rights]);
    return best;
  }

  private gainOf(outcome: number, path: number, date: DateChoices, continuations: Continuations): number {
    return outcome === 0
      ? 0
      : this.sign * (valueOf(outcome, path, date, continuations) - valueOf(0, path, date, continuations));
  }
}

function valueOf(
  outcome: number,
  path: number,
  { paid, rightsLeft }: DateChoices,
  continuations: Continuations,
): number {
  return paid[outcome] + (rightsLeft[outcome] > 0 ? continuations[rightsLeft[outcome]][path] : 0);
}
