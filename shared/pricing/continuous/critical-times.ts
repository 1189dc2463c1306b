// The times at which the market or the payoff jumps. The best moment to exercise is often one of them.
import { SAME_DATE } from '../../fields/schedule.js';
import { parse } from '../../formulas/parse.js';
import { rangeOf } from '../../formulas/range.js';
import type { Curve } from '../../numerics/curve.js';
import { tabulate } from '../../numerics/elementary.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import { reads, rootsAmong, switchesOf } from './switches.js';

/** An instant, as a share of the maturity: too short to change a value, yet well above the timeline's resolution. */
const INSTANT = 1e-6;

/** A payoff's conditions on the time are searched for changes between this many even times. */
const SEARCHED_TIMES = 512;

/** Those who need dates keep this many of a kind. More make a grid slow, and together act like a smooth change. */
export const MOST_OF_A_KIND = 64;

/** A time, and how much changes then, relative to others of its kind. */
interface Change {
  readonly time: number;
  readonly size: number;
}

export function instantOf({ timeline }: Problem): number {
  return Math.max(INSTANT * timeline.maturity, 4 * SAME_DATE);
}

/** The times from `firstExercise` to the maturity, in order, with both ends and none within half an instant of another. */
export function whileOpen(problem: Problem, times: readonly number[]): number[] {
  const { maturity, firstExercise = 0 } = optionOf(problem);
  const nearest = instantOf(problem) / 2;
  const kept = [Math.min(firstExercise, maturity)];
  for (const time of times.toSorted((a, b) => a - b)) {
    if (time > kept[kept.length - 1] + nearest && time < maturity - nearest) kept.push(time);
  }
  return kept[0] < maturity ? [...kept, maturity] : kept;
}

function largest(changes: readonly Change[], most: number): number[] {
  const sizes = new Map<number, number>();
  for (const { time, size } of changes) sizes.set(time, (sizes.get(time) ?? 0) + size);
  return [...sizes]
    .sort(([, a], [, b]) => b - a)
    .slice(0, most)
    .map(([time]) => time);
}

function evenlyChosen(times: readonly number[], most: number): number[] {
  const stride = Math.ceil(times.length / most);
  return times.filter((_, i) => stride <= 1 || (times.length - 1 - i) % stride === 0);
}

function stepsOf({ times, values }: Curve): Change[] {
  const steps = values.slice(1).map((value, i) => ({ time: times[i], size: Math.abs(value - values[i]) }));
  return steps.filter(({ size }) => size > 0);
}

function exDatesOf({ model: { market, breaks = [] } }: Problem): Change[] {
  const drops = market.discreteDividends.flatMap((own, asset) =>
    own.map(({ time, amount, share }) => ({ time, size: share + amount / (Math.abs(market.spots[asset]) || 1) })),
  );
  return [...breaks.map((time) => ({ time, size: 0 })), ...drops];
}

/** Where a custom payoff jumps or bends with the time alone. A jump has an instant on either side, as either may pay more. */
function payoffTimes(problem: Problem): number[] {
  const { payoff, maturity } = optionOf(problem);
  if (payoff === undefined) return [];
  const instant = instantOf(problem);
  const ofTime = switchesOf(parse(payoff)).filter(({ margin }) => reads(margin, 't') && !reads(margin, 'S'));
  let searched = tabulate(SEARCHED_TIMES + 1, (i) => maturity * (i / SEARCHED_TIMES));
  return ofTime.flatMap(({ margin, jumps }) => {
    const roots = rootsAmong(searched, (t) => rangeOf(margin, { t }).low);
    // An outer condition may hold only near an inner one's root, as in abs(t − 0.3) < 0.0001.
    searched = [...searched, ...roots].sort((a, b) => a - b).slice(0, 2 * SEARCHED_TIMES);
    return jumps ? roots.flatMap((time) => [time - instant, time, time + instant]) : roots;
  });
}

/**
 * The first and last times of exercise and the critical times between, with the instant before each at which a price
 * or an average jumps. A curve's knot needs none: nothing that exercise pays changes across it.
 */
export function criticalTimes(problem: Problem, mostOfAKind = MOST_OF_A_KIND): number[] {
  const { maturity, firstExercise = 0 } = optionOf(problem);
  const { rate, dividends, volatilities } = problem.model.market;
  const instant = instantOf(problem);
  const matters = (time: number): boolean => time > firstExercise && time < maturity + instant;
  const chosen = (changes: readonly Change[]): number[] =>
    largest(
      changes.filter(({ time }) => matters(time)),
      mostOfAKind,
    );
  const knots = chosen([...new Set([rate, ...dividends, ...volatilities])].flatMap(stepsOf));
  const fixings = evenlyChosen(problem.contract.fixings?.filter(matters) ?? [], mostOfAKind);
  const jumps = [...chosen(exDatesOf(problem)), ...fixings];
  return whileOpen(problem, [...knots, ...jumps, ...jumps.map((time) => time - instant), ...payoffTimes(problem)]);
}
