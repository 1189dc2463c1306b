// Options on one asset's continuous average, by Večeř's (2002) equation. A portfolio replicates the final average less
// a fixed strike. In units of the asset its value z is a martingale with dz = volatility (holding − z) dW, where the
// holding is the part of the average that is still to come.
import { curveOf, integrate, product, type Curve } from './curves.js';
import { timesOf } from './events.js';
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
  holding(time: number): number;
  reward(time: number, z: number): number;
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

function solve({ start, variance, exerciseTimes, holding, reward }: Replication, intervals: number): number {
  const maturity = exerciseTimes[exerciseTimes.length - 1];
  const deviation = Math.sqrt(integrate(variance, 0, maturity));
  const reach = (1 + Math.abs(start)) * Math.exp(REACH * deviation);
  const z = stretchedNodes(-reach, reach, EVEN_SPAN * deviation, intervals);
  const values = new Float64Array(z.length);
  for (let date = exerciseTimes.length - 1; date >= 0 && exerciseTimes[date] > 0; date--) {
    let time = exerciseTimes[date];
    z.forEach((level, node) => (values[node] = Math.max(values[node], reward(time, level))));
    const period = time - (exerciseTimes[date - 1] ?? 0);
    const wholeSteps = Math.ceil((intervals * period) / (2 * maturity));
    const wholeStep = period / (wholeSteps + DAMPING_STEPS * DAMPING_SHARE);
    for (let step = 0; step < DAMPING_STEPS + wholeSteps; step++) {
      const [dt, implicit] = step < DAMPING_STEPS ? [DAMPING_SHARE * wholeStep, 1] : [wholeStep, 0.5];
      stepBack(z, values, holding(time - dt / 2), integrate(variance, time - dt, time), implicit);
      time -= dt;
    }
  }
  const held = interpolate(z, (node) => values[node], start);
  return exerciseTimes[0] === 0 ? Math.max(held, reward(0, start)) : held;
}

export function priceAverage(model: GaussianTerms, contract: OptionTerms): Reference {
  const { strike, exercise, firstExercise = 0, averagedFor = 0, averageSoFar = 0 } = contract;
  const [[spot], [dividend], { rate }] = [model.spot, model.dividend, model];
  if (typeof rate !== 'number' || typeof dividend !== 'number') throw new Error('an average needs flat rates');
  if (exercise !== 'european' && strike !== 'floating') throw new Error('early exercise needs a floating strike');
  const exerciseTimes =
    exercise === 'european' ? [contract.maturity] : timesOf(contract).filter((time) => time >= firstExercise);
  const maturity = exerciseTimes[exerciseTimes.length - 1];
  const [carry, period, sign] = [rate - dividend, averagedFor + maturity, contract.type === 'call' ? 1 : -1];
  const [kink, fixedStrike] = strike === 'floating' ? [1, 0] : [0, strike];
  const volatility = curveOf(model.volatility[0]);

  const holding = (time: number): number =>
    (carry === 0 ? maturity - time : -Math.expm1(-carry * (maturity - time)) / carry) / period - kink;
  const reward = (time: number, z: number): number => {
    if (averagedFor + time === 0) return 0;
    const left = maturity - time;
    const averageOverPrice = ((z - holding(time)) * Math.exp(carry * left) * period) / (averagedFor + time);
    return sign * (averageOverPrice - kink) * Math.exp(dividend * left);
  };
  const known = (averagedFor * averageSoFar) / period - fixedStrike;
  const start = holding(0) + (known * Math.exp(-carry * maturity)) / spot;
  const replication = { start, variance: product(volatility, volatility), exerciseTimes, holding, reward };
  const [coarse, fine] = [INTERVALS, 2 * INTERVALS].map(
    (intervals) => spot * Math.exp(-dividend * maturity) * solve(replication, intervals),
  );
  return { value: fine, error: Math.abs(fine - coarse) };
}
