// Where a grid's dates should be dense. They are evenly spaced on a clock that runs fastest where exercise happens.
import { clamp, log, pow, square, sum } from '../../numerics/elementary.js';
import { priceRanges } from '../../problem/payoff-scale.js';
import { optionOf, type Problem } from '../../problem/problem.js';
import { rootsAmong } from './switches.js';

/** Runs from 0 at `firstExercise` to 1 at the maturity. */
export type Clock = (time: number) => number;

/** The share of the dates that are spread evenly, in case exercise comes late after all. */
const EVEN_SHARE = 0.5;

/**
 * As shares of the time in which exercise is open: the least horizon, that of a ridge which is near today, and that of
 * an average which starts today.
 */
const HORIZON = { least: 3e-5, ofNearRidge: 2e-3, ofNewAverage: 1 / 8 };

/** A clock is crowded where this share of its `dates` fall within that share of the `time`, at the start. */
const CROWDED = { dates: 0.35, time: 1 / 16 };

/** The distances to the money that are told apart; coarse, so that neighbours in a sweep mostly share their grid. */
const DISTANCES = [0, 1, 2, 3, 4, 5, 6];

/** The share of the dates that follow a pilot's exercise. The rest stay where they were, as a pilot sees only so much. */
const PILOT_SHARE = 0.75;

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

/** The standard deviations that the prices must stray by before the option pays, roughly. */
function distanceToMoney(problem: Problem): number {
  const { contract, timeline } = problem;
  const pays = (distance: number): boolean =>
    contract.payoffRange(priceRanges(problem, distance), timeline.maturity).high > 0;
  return DISTANCES.find(pays) ?? 0;
}

/** Half even, and half in the logarithm of the time once `horizon` years have passed, raised to `lateness`. */
function clockWith(problem: Problem, horizon: number, lateness: number): Clock {
  const { maturity, firstExercise = 0 } = optionOf(problem);
  const open = maturity - firstExercise;
  return (time) => {
    const elapsed = time - firstExercise;
    const early = log(1 + elapsed / horizon) / log(1 + open / horizon);
    return (EVEN_SHARE * elapsed) / open + (1 - EVEN_SHARE) * pow(early, lateness);
  };
}

/**
 * From the terms and the market alone. It runs as the root of the chance of exercise, which for money that is
 * z deviations away grows near the maturity as the time to the power z² / 2.
 */
export function usualClock(problem: Problem): Clock {
  const { maturity, firstExercise = 0 } = optionOf(problem);
  const lateness = 1 + ((1 - firstExercise / maturity) * square(distanceToMoney(problem))) / 4;
  return clockWith(problem, horizonOf(problem), lateness);
}

function yearsOpen(problem: Problem): number {
  const { maturity, firstExercise = 0 } = optionOf(problem);
  return maturity - firstExercise;
}

/** Has dates at every scale of time, for a pilot to find the one at which exercise happens. */
export function searchingClock(problem: Problem): Clock {
  return clockWith(problem, HORIZON.least * yearsOpen(problem), 1);
}

/** Has dates as early as half of a `found` clock's, and within the first days anyway, but keeps enough for later. */
export function earlyClock(problem: Problem, found: Clock): Clock {
  const { maturity, firstExercise = 0 } = optionOf(problem);
  const [median] = rootsAmong([firstExercise, maturity], (time) => found(time) - 0.5);
  const [least, most] = [HORIZON.least, HORIZON.ofNearRidge].map((share) => share * yearsOpen(problem));
  return clockWith(problem, clamp(median - firstExercise, least, most), 1);
}

export function isCrowded(problem: Problem, clock: Clock): boolean {
  return clock(optionOf(problem).maturity - (1 - CROWDED.time) * yearsOpen(problem)) > CROWDED.dates;
}

/**
 * A clock that follows the `chances` of exercise in the periods between `times`, which are spaced by `pilot`. If a
 * period loses its chance times its length to the power `order`, these dates make the sum of the losses least.
 */
export function clockAfter(pilot: Clock, times: readonly number[], chances: readonly number[], order: number): Clock {
  const shares = chances.map((chance, i) => pow(chance * pow(times[i + 1] - times[i], order), 1 / (1 + order)));
  const total = sum(shares);
  if (!(total > 0)) return pilot;
  const readings = times.map(pilot);
  return (time) => {
    const reading = pilot(time);
    const passed = shares.map(
      (share, i) => share * clamp((reading - readings[i]) / (readings[i + 1] - readings[i]), 0, 1),
    );
    return (1 - PILOT_SHARE) * reading + (PILOT_SHARE * sum(passed)) / total;
  };
}
