// How an average is taken: continuously, or on the dates of its fixings.
import { SAME_DATE } from './calendar.js';
import type { OptionTerms } from './terms.js';

export interface Averaging {
  /** The part of the final average that was known before today. */
  readonly known: number;
  /** The times at which the functions below jump. */
  readonly fixings: readonly number[];
  /** The share of the final average's weight that has been taken by this time. */
  shareTaken(time: number): number;
  /** The forward value of the part that is still to come, over the asset's own forward for the maturity. */
  toCome(time: number): number;
}

/** `carry` is the rate less the dividend. */
export function averagingOf(contract: OptionTerms, maturity: number, carry: number): Averaging {
  const { fixings, pastFixings = [], averagedFor = 0, averageSoFar = 0 } = contract;
  if (fixings) {
    const count = pastFixings.length + fixings.length;
    const after = (time: number): number[] => fixings.filter((fixing) => fixing > time + SAME_DATE);
    if (after(0).length < fixings.length) throw new Error('the reference takes no fixing today');
    return {
      known: pastFixings.reduce((total, fixing) => total + fixing, 0) / count,
      fixings,
      shareTaken: (time) => 1 - after(time).length / count,
      toCome: (time) =>
        after(time).reduce((total, fixing) => total + Math.exp(-carry * (maturity - fixing)), 0) / count,
    };
  }
  const period = averagedFor + maturity;
  return {
    known: (averagedFor * averageSoFar) / period,
    fixings: [],
    shareTaken: (time) => (averagedFor + time) / period,
    toCome: (time) => (carry === 0 ? maturity - time : -Math.expm1(-carry * (maturity - time)) / carry) / period,
  };
}
