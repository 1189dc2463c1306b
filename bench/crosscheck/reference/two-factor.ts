// Calls and puts on one asset whose volatility or rate is random, by finite differences.
import { Equation } from './alternating-directions.js';
import { contractOf, type EventDate } from './events.js';
import { interpolate, stretchedNodes } from './nodes.js';
import { extrapolations, refine, type Accuracy } from './refinement.js';
import type { SecondFactor } from './second-factors.js';
import type { OptionTerms, Reference } from './terms.js';

/** The grid at fineness 1: intervals of the price and of the factor, and time steps. */
const [PRICE_INTERVALS, FACTOR_INTERVALS, STEPS] = [60, 20, 20];
/** Each date leaves a kink, which takes a few steps to smooth. */
const LEAST_STEPS_A_PERIOD = 4;
const FINENESSES = [1, 1.5, 2, 3, 4];
/** In typical standard deviations of the price's logarithm. Random volatility makes the tails long. */
const [PRICE_REACH, EVEN_SPAN] = [20, 0.4];
const SAMPLES_A_CELL = 64;

/** Applies a date's events to one row, in place. Where they start to bite, a node takes their mean over its cell. */
function settleRow(row: Float64Array, x: Float64Array, spot: number, { time, events }: EventDate): void {
  const [values, prices] = [new Float64Array(1), new Float64Array(1)];
  const gainAt = (logarithm: number, held: number): number => {
    [values[0], prices[0]] = [held, spot * Math.exp(logarithm)];
    for (let event = events.length - 1; event >= 0; event--) events[event](values, prices, time);
    return values[0] - held;
  };
  const held = row.slice();
  const gains = held.map((value, i) => gainAt(x[i], value));
  gains.forEach((gain, i) => {
    const isAtKink = i > 0 && i < x.length - 1 && (gains[i - 1] === 0) !== (gains[i + 1] === 0);
    if (!isAtKink) {
      row[i] += gain;
      return;
    }
    for (let sample = 0; sample < SAMPLES_A_CELL; sample++) {
      const offset = (sample + 0.5) / SAMPLES_A_CELL - 0.5;
      const [towards, share] = [i + Math.sign(offset), Math.abs(offset)];
      row[i] +=
        gainAt(x[i] + share * (x[towards] - x[i]), held[i] + share * (held[towards] - held[i])) / SAMPLES_A_CELL;
    }
  });
}

/** The grid of prices is about `centre`, which is the spot or near it. */
function valueAt(
  fineness: number,
  spot: number,
  centre: number,
  factor: SecondFactor,
  dates: readonly EventDate[],
): number {
  const horizon = dates[dates.length - 1].time;
  const deviation = factor.volatility * Math.sqrt(horizon);
  const reach = PRICE_REACH * deviation;
  const x = stretchedNodes(-reach, reach, EVEN_SPAN * deviation, fineness * PRICE_INTERVALS);
  const y = factor.nodes(fineness * FACTOR_INTERVALS, horizon);
  const equation = new Equation(x, y, factor.coefficientsAt);

  let values: Float64Array = new Float64Array(x.length * y.length);
  for (let date = dates.length - 1; date >= 0 && dates[date].time > 0; date--) {
    for (let row = 0; row < y.length; row++) {
      settleRow(values.subarray(row * x.length, (row + 1) * x.length), x, centre, dates[date]);
    }
    const period = dates[date].time - (dates[date - 1]?.time ?? 0);
    // An even number, so that it is whole at every fineness.
    const coarseSteps = Math.max(LEAST_STEPS_A_PERIOD, 2 * Math.round((STEPS * period) / (2 * horizon)));
    const steps = fineness * coarseSteps;
    for (let step = 0; step < steps; step++) values = equation.stepBack(values, period / steps);
  }
  const alongRow = (row: number): number => interpolate(x, (i) => values[row * x.length + i], Math.log(spot / centre));
  const today = Float64Array.of(interpolate(y, alongRow, factor.start));
  if (dates[0].time === 0) for (const event of dates[0].events.toReversed()) event(today, Float64Array.of(spot), 0);
  return today[0];
}

export function priceWithSecondFactor(
  spot: number,
  factor: SecondFactor,
  contract: OptionTerms,
  accuracy: Accuracy = {},
): Reference {
  const { dates } = contractOf(contract);
  const centre = accuracy.laidOutFor?.model.spot[0] ?? spot;
  return refine(
    extrapolations(FINENESSES, (fineness) => valueAt(fineness, spot, centre, factor, dates)),
    accuracy,
  );
}
