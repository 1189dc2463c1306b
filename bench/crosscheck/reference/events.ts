// A contract as ordered events on dates, which is all that the induction knows of it.
import { compile, ofAllAssets, type Evaluator } from './formula.js';
import type { ContractTerms, Schedule } from './terms.js';

/** Turns the contract's values just after the event, one for each discrete state, into those just before it. */
export type Event = (values: Float64Array, prices: Float64Array, time: number) => void;

export interface EventDate {
  readonly time: number;
  /** In the order in which they happen. */
  readonly events: readonly Event[];
  /** How many states the contract may be in just before this date, if not all. */
  readonly statesBefore?: number;
}

export interface Contract {
  /** The most discrete states at any time. The contract starts in the first, and is worth nothing after its last date. */
  readonly states: number;
  /** In increasing order. */
  readonly dates: readonly EventDate[];
}

/** The holder may take this amount, which ends the contract. */
export function exercise(amount: Evaluator): Event {
  return (values, prices, time) => {
    const reward = amount(prices, time);
    for (let state = 0; state < values.length; state++) values[state] = Math.max(values[state], reward);
  };
}

export function knockOut(watched: Evaluator, above = Infinity, below = -Infinity, rebate = 0): Event {
  return (values, prices, time) => {
    const level = watched(prices, time);
    if (level >= above || level <= below) values.fill(rebate);
  };
}

/** Digits kept of a time, so that a tenth of 3 years is the 0.3 that a payoff names. */
const TIME_DIGITS = 12;

export function timesOf({ maturity, exercise, dates = 1 }: Schedule): number[] {
  const listed =
    typeof dates === 'number' ? Array.from({ length: dates + 1 }, (_, i) => (maturity * i) / dates) : dates;
  const all = exercise === 'european' ? [...listed, maturity] : listed;
  return [...new Set(all.map((time) => Number(time.toPrecision(TIME_DIGITS))))];
}

function underlyingOf({ underlying = 'basket', weights }: ContractTerms): Evaluator {
  switch (underlying) {
    case 'basket':
      if (!weights) return compile(ofAllAssets('mean(S)'));
      return (prices) => prices.reduce((total, price, i) => total + weights[i] * price, 0);
    case 'max':
    case 'min':
      return compile(ofAllAssets(`${underlying}(S)`));
    case 'geometric':
      return (prices) => prices.reduce((a, b) => a * b) ** (1 / prices.length);
    case 'time-average':
      throw new Error('an average is not a function of the prices on one date');
  }
}

export function rewardOf(terms: ContractTerms): Evaluator {
  if (terms.type === 'custom') return compile(terms.payoff);
  const [underlying, { strike }] = [underlyingOf(terms), terms];
  if (strike === 'floating') throw new Error('only an average has a floating strike');
  const sign = terms.type === 'call' ? 1 : -1;
  return (prices, time) => sign * (underlying(prices, time) - strike);
}

export function contractOf(terms: ContractTerms): Contract {
  const times = timesOf(terms);
  const firstExercise = terms.exercise === 'european' ? times[times.length - 1] : (terms.firstExercise ?? 0);
  const { above, below, rebate } = terms.knockOut ?? {};
  const barriers = terms.knockOut ? [knockOut(underlyingOf(terms), above, below, rebate)] : [];
  const right = exercise(rewardOf(terms));
  const dates = times.map((time) => ({ time, events: time >= firstExercise ? [...barriers, right] : barriers }));
  return { states: 1, dates: dates.filter(({ events }) => events.length > 0) };
}
