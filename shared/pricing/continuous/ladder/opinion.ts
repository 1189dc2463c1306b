// What a ladder shows holding on to be worth under continuous exercise, so that two clocks can be compared.
import { combineErrors, type Estimate } from '../../../numerics/moments.js';
import type { Measured } from './measure.js';

export type Opinion = Readonly<Record<'likely' | 'most', number>>;

/** `held` is the value of holding on the finest grid. */
export function opinionOf(held: Estimate, { beyond, stdError }: Measured): Opinion {
  const likely = held.value + beyond.likely;
  return { likely, most: likely + beyond.above + combineErrors(held.stdError, stdError) };
}

/** Whether another clock shows more than this one's margins allow. */
export function dissents(other: Opinion, own: Opinion): boolean {
  return other.likely > own.most;
}
