// The dates that stand in for continuous exercise.
import { log, square, tabulate } from '../../numerics/elementary.js';
import { optionOf, withContract, type Problem } from '../../problem/problem.js';
import { criticalTimes, instantOf, whileOpen } from './critical-times.js';
import { rootsAmong } from './switches.js';

/** The share of the dates that are spread evenly, in case exercise comes late after all. */
const EVEN_SHARE = 0.5;

/** As shares of the time in which exercise is open: the least horizon, and that of an average that starts today. */
const HORIZON = { least: 1e-5, ofNewAverage: 1 / 8 };

/** Before exercise opens, an average is still taken in at least this many steps over the whole life. */
const WAITING_STEPS = 16;

/**
 * The years within which most exercise comes, if that is early. A drift μ away from the money leaves about
 * (σ / μ)² years to reach it, and discounting 1 / rate; a young average moves as 1 / its age.
 */
function horizonOf(problem: Problem): number {
  const { type, maturity, firstExercise = 0, averagedFor = 0, underlying } = optionOf(problem);
  const { market, proportional } = problem.model;
  const rate = market.rate.integral(0, maturity) / maturity;
  const ofDrifts = market.spots.map((spot, i) => {
    const growth = (rate - market.dividends[i].integral(0, maturity) / maturity) * (proportional ? 1 : spot);
    const away = type === 'put' ? growth : type === 'call' ? -growth : Math.abs(growth);
    return away > 0 ? market.volatilities[i].map(square).integral(0, maturity) / maturity / square(away) / 2 : Infinity;
  });
  const open = maturity - firstExercise;
  const ofAverage =
    underlying === 'time-average' ? averagedFor + firstExercise + HORIZON.ofNewAverage * open : Infinity;
  const horizon = Math.min(...ofDrifts, 1 / Math.max(rate, 0), ofAverage, open / HORIZON.least);
  return Math.max(horizon, HORIZON.least * open);
}

/** A clock that runs from 0 to 1 while exercise is open, and fastest where dates should be dense. */
function clockOf(problem: Problem): (time: number) => number {
  const { maturity, firstExercise = 0 } = optionOf(problem);
  const [horizon, open] = [horizonOf(problem), maturity - firstExercise];
  return (time) => {
    const elapsed = time - firstExercise;
    return (EVEN_SHARE * elapsed) / open + ((1 - EVEN_SHARE) * log(1 + elapsed / horizon)) / log(1 + open / horizon);
  };
}

export function isInstant(problem: Problem, from: number, to: number): boolean {
  return to - from < 2 * instantOf(problem);
}

/**
 * Times of exercise from `firstExercise` to the maturity: about `periods` periods, short where exercise is likely,
 * that end at every critical time. Each is then cut into `pieces`, so grids that differ only in those are nested.
 */
export function exerciseGrid(problem: Problem, periods: number, pieces = 1): number[] {
  const critical = criticalTimes(problem);
  if (critical.length === 1) return critical;
  const clock = clockOf(problem);
  const between = critical.slice(1).flatMap((to, i) => {
    const from = critical[i];
    if (isInstant(problem, from, to)) return [];
    const span = clock(to) - clock(from);
    const count = pieces * Math.max(Math.round(span * periods), 1);
    return tabulate(count - 1, (j) => clock(from) + span * ((j + 1) / count)).flatMap((reading) =>
      rootsAmong([from, to], (time) => clock(time) - reading),
    );
  });
  return whileOpen(problem, [...critical, ...between]);
}

/** The times 0, T / N, ..., T that a study asks for by `dates`, where exercise is open, and the critical times. */
export function evenGrid(problem: Problem, periods: number): number[] {
  const { maturity } = optionOf(problem);
  const critical = criticalTimes(problem);
  const isApart = (time: number): boolean => critical.every((own) => Math.abs(own - time) > instantOf(problem) / 2);
  return whileOpen(problem, [...critical, ...tabulate(periods, (i) => maturity * (i / periods)).filter(isApart)]);
}

/** A grid with each period that is longer than an instant cut into even pieces. */
export function refined(problem: Problem, grid: readonly number[], pieces: number): number[] {
  return grid.flatMap((from, i) => {
    const to = grid[i + 1] ?? from;
    return isInstant(problem, from, to) ? [from] : tabulate(pieces, (j) => from + (to - from) * (j / pieces));
  });
}

/** A grid's critical times, and every `stride`th date after each. */
export function thinned(problem: Problem, grid: readonly number[], stride: number): number[] {
  const critical = new Set(criticalTimes(problem));
  let sinceCritical = 0;
  return grid.filter((time) => {
    sinceCritical = critical.has(time) ? 0 : sinceCritical + 1;
    return sinceCritical % stride === 0;
  });
}

/** The American option as a Bermudan on a grid. */
export function onGrid(problem: Problem, grid: readonly number[]): Problem {
  const { maturity, firstExercise = 0 } = optionOf(problem);
  const steps = problem.contract.averagesContinuously ? Math.ceil((WAITING_STEPS * firstExercise) / maturity) : 0;
  const waiting = tabulate(steps, (i) => firstExercise * (i / steps));
  return withContract(problem, { exercise: 'bermudan', dates: [...waiting, ...grid] });
}
