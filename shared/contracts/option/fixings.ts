// An average of prices on given dates.
import { refuse } from '../../errors.js';
import { datesOf, isPast, pastDateNotices, SAME_DATE, type ScheduleSpec } from '../../fields/schedule.js';
import { hull, weightedSum } from '../../formulas/range.js';
import { sum } from '../../numerics/elementary.js';
import { TIME_RESOLUTION } from '../../paths/timeline.js';
import type { Underlying } from './underlying.js';

const PATH = ['contract', 'fixings'];

/** How many of the fixings have been taken by each time. */
function countsBy(times: readonly number[], fixings: readonly number[]): number[] {
  const resolution = Math.max(TIME_RESOLUTION * times[times.length - 1], SAME_DATE);
  let taken = 0;
  return times.map((time) => {
    while (taken < fixings.length && fixings[taken] <= time + resolution) taken++;
    return taken;
  });
}

/** The plain mean of the past fixings and those so far. Before there is any, it is the basket itself. */
export function averageOfFixings(
  spec: { fixings: ScheduleSpec; pastFixings?: number[]; maturity: number },
  weights: readonly number[],
): Underlying {
  const { pastFixings: past = [], maturity } = spec;
  const notices: string[] = [];
  const listed = datesOf(spec.fixings, PATH, notices);
  const fixings = listed.filter((time) => !isPast(time));
  const late = listed.findIndex((time) => time > maturity * (1 + TIME_RESOLUTION) + SAME_DATE);
  if (late >= 0) refuse(PATH, `has ${listed[late]}, after the maturity ${maturity}; remove it or extend the maturity`);
  const dropped = listed.length - fixings.length;
  if (dropped > past.length) {
    const found = past.length === 0 ? 'is missing' : `has ${past.length}`;
    const code = past.length === 0 ? 'missing' : undefined;
    refuse('contract.pastFixings', `${found}, but ${dropped} of the fixings are past; give the price on each`, code);
  }
  const pastMean = sum(past) / past.length;
  return {
    history: 'fixings',
    weights,
    fixings,
    notices: [...notices, ...pastDateNotices(listed, PATH, 'pastFixings stands for them')],
    range(prices, until) {
      const basket = weightedSum(weights, prices);
      if (past.length === 0) return basket;
      const pastShare = past.length / (past.length + countsBy([until], fixings)[0]);
      const mixed = weightedSum([pastShare, 1 - pastShare], [hull(pastMean), basket]);
      return until === 0 ? mixed : hull(pastMean, mixed);
    },
    attach(update, { timeline, prices }) {
      const [average, basket] = update.block.states(2, [pastMean || 0, 0]);
      const counts = countsBy(timeline.times, fixings);
      const share = (step: number): number => {
        const total = past.length + counts[step];
        return total === 0 ? 1 : (counts[step] - (counts[step - 1] ?? 0)) / total;
      };
      update.with({ weights, prices }).set(basket, 'sum(weights * prices)');
      update.with({ average, basket, share }).set(average, 'average + share * (basket - average)');
      const settledShare = (step: number): number =>
        (past.length + counts[step]) / (past.length + counts[timeline.steps]);
      return {
        value: average,
        current: basket,
        dependence: { kind: 'average', weights, basket, average, settledShare },
      };
    },
  };
}
