import { SECOND } from '../../../shards/split.js';
import type { Settings } from '../../method.js';

/** Without a budget, one core's work that a scenario may take for the fits, and again for the bounds. */
export const WORK_LIMIT = 300 * SECOND;

/** Under a budget, a fit may take this share of what is left: the rest must try it out, and find the bounds. */
const SHARE_FOR_A_FIT = 0.4;

/** Rounding to two digits takes off less than this adds. */
const BEFORE_ROUNDING = 1.05;

/** A forecast of work as a budget in seconds: to two digits, and never less than the forecast. */
export function secondsFor(work: number): number {
  return Number(((BEFORE_ROUNDING * work) / SECOND).toPrecision(2));
}

/** The budget that the study needs, if a pricing with these settings takes `work`. */
export function studyBudgetFor({ budgetFor }: Settings, work: number): number {
  return budgetFor?.(work) ?? work;
}

/** Counts a pricing's work, in nanoseconds by fixed rules, and says how much more it may do. */
export class WorkMeter {
  spent = 0;
  private readonly budget?: number;

  constructor({ budget }: Settings) {
    this.budget = budget;
  }

  get hasBudget(): boolean {
    return this.budget !== undefined;
  }

  /** For the reported bounds. */
  get left(): number {
    return this.budget === undefined ? WORK_LIMIT : Math.max(this.budget - this.spent, 0);
  }

  /** For one more fit; `usual` is what holds without a budget. */
  leftForFit(usual: number): number {
    return this.budget === undefined ? usual : SHARE_FOR_A_FIT * this.left;
  }

  spend(work: number): void {
    this.spent += work;
  }
}
