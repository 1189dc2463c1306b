// Options on one asset's average, by Večeř's (2002) equation. A portfolio replicates the final average less
// a fixed strike. In units of the asset its value z is a martingale with dz = volatility (holding − z) dW, where the
// holding is the part of the average that is still to come.
import { averagingOf } from './averaging.js';
import { SAME_DATE } from './calendar.js';
import { integrate, product, type Curve } from './curves.js';
import { timesOf } from './events.js';
import { volatilityCurveOf } from './market.js';
import { interpolate, stretchedNodes } from './nodes.js';
import type { GaussianTerms, OptionTerms, Reference } from './terms.js';

/** Intervals of z on the coarser of two grids, which has half as many time steps. */
const INTERVALS = 1000;
/** The grid spans this many standard deviations of the asset's logarithm. */
const REACH = 6;
/** Nodes are nearly even within this many of those standard deviations from the kink, and spread out beyond. */
const EVEN_SPAN = 0.3;
/** Fully implicit steps that damp each date's kink before Crank-Nicolson takes over (Rannacher, 1984). */
const DAMPING_STEPS = 2;
/** Those are of first order, so they are this much shorter than the rest. */
const DAMPING_SHARE = 0.25;

/** The equation and its terms, with z measured from the final payoff's kink. */
interface Replication {
  readonly start: number;
  readonly variance: Curve;
  readonly exerciseTimes: readonly number[];
  /** The times at which the holding jumps. */
  readonly fixings: readonly number[];
  holding(time: number): number;
  reward(time: number): (z: number) => number;
}

/** One step back, in place, by Thomas's algorithm. The values at both ends stay, as the payoff is linear there. */
function stepBack(z: Float64Array, values: Float64Array, holding: number, variance: number, implicit: number): void {
  const last = z.length - 1;
  const [ratios, partial] = [new Float64Array(last), values.slice()];
  for (let i = 1; i < last; i++) {
    const spread = (variance * (holding - z[i]) ** 2) / (z[i + 1] - z[i - 1]);
    const [down, up] = [spread / (z[i] - z[i - 1]), spread / (z[i + 1] - z[i])];
    const change = down * (values[i - 1] - values[i]) + up * (values[i + 1] - values[i]);
    const pivot = 1 + implicit * (down + up - down * ratios[i - 1]);
    ratios[i] = (implicit * up) / pivot;
    partial[i] = (values[i] + (1 - implicit) * change + implicit * down * partial[i - 1]) / pivot;
  }
  for (let i = last - 1; i > 0; i--) values[i] = partial[i] + ratios[i] * values[i + 1];
}

function solve({ start, variance, exerciseTimes, fixings, holding, reward }: Replication, intervals: number): number {
  const maturity = exerciseTimes[exerciseTimes.length - 1];
  const deviation = Math.sqrt(integrate(variance, 0, maturity));
  const reach = (1 + Math.abs(start)) * Math.exp(REACH * deviation);
  const z = stretchedNodes(-reach, reach, EVEN_SPAN * deviation, intervals);
  const values = new Float64Array(z.length);
  const isExercise = (time: number): boolean => exerciseTimes.some((other) => Math.abs(other - time) <= SAME_DATE);
  const times = [...exerciseTimes, ...fixings.filter((time) => !isExercise(time))].sort((a, b) => a - b);
  for (let date = times.length - 1; date >= 0 && times[date] > 0; date--) {
    let time = times[date];
    if (isExercise(time)) {
      const rewardAt = reward(time);
      z.forEach((level, node) => (values[node] = Math.max(values[node], rewardAt(level))));
    }
    const period = time - (times[date - 1] ?? 0);
    const wholeSteps = Math.ceil((intervals * period) / (2 * maturity));
    const wholeStep = period / (wholeSteps + DAMPING_STEPS * DAMPING_SHARE);
    for (let step = 0; step < DAMPING_STEPS + wholeSteps; step++) {
      const [dt, implicit] = step < DAMPING_STEPS ? [DAMPING_SHARE * wholeStep, 1] : [wholeStep, 0.5];
      stepBack(z, values, holding(time - dt / 2), integrate(variance, time - dt, time), implicit);
      time -= dt;
    }
  }
  const held = interpolate(z, (node) => values[node], start);
  return exerciseTimes[0] === 0 ? Math.max(held, reward(0)(start)) : held;
}

export function priceAverage(model: GaussianTerms, contract: OptionTerms): Reference {
  const { strike, exercise, firstExercise = 0 } = contract;
  const [[spot], [dividend], { rate }] = [model.spot, model.dividend, model];
  if (typeof rate !== 'number' || typeof dividend !== 'number') throw new Error('an average needs flat rates');
  if (exercise !== 'european' && strike !== 'floating') throw new Error('early exercise needs a floating strike');
  const exerciseTimes =
    exercise === 'european' ? [contract.maturity] : timesOf(contract).filter((time) => time >= firstExercise);
  const maturity = exerciseTimes[exerciseTimes.length - 1];
  const [carry, sign] = [rate - dividend, contract.type === 'call' ? 1 : -1];
  const [kink, fixedStrike] = strike === 'floating' ? [1, 0] : [0, strike];
  const volatility = volatilityCurveOf(model.volatility[0]);

  const { known, fixings, shareTaken, toCome } = averagingOf(contract, maturity, carry);
  const holding = (time: number): number => toCome(time) - kink;
  const reward = (time: number): ((z: number) => number) => {
    const [left, share, held] = [maturity - time, shareTaken(time), holding(time)];
    if (share === 0) return () => 0;
    const [toAverageOverPrice, units] = [Math.exp(carry * left) / share, sign * Math.exp(dividend * left)];
    return (z) => units * ((z - held) * toAverageOverPrice - kink);
  };
  const start = holding(0) + ((known - fixedStrike) * Math.exp(-carry * maturity)) / spot;
  const replication = { start, variance: product(volatility, volatility), exerciseTimes, fixings, holding, reward };
  const [coarse, fine] = [INTERVALS, 2 * INTERVALS].map(
    (intervals) => spot * Math.exp(-dividend * maturity) * solve(replication, intervals),
  );
  return { value: fine, error: Math.abs(fine - coarse) };
}
