// What each Greek moves, and how far it may.
import { arena } from '../../kernels/paths.js';
import { parametersOf } from '../../models/parameters.js';
import { square, tabulate } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';
import { Simulation } from '../../problem/simulation.js';
import { readsTime } from './ageing.js';
import { movedProblem, parameterValues } from './moves.js';

/** One number that the price depends on. */
export interface Input {
  /** As a `Move` names it. */
  readonly input: string;
  readonly assets: readonly number[];
  /** A change that alters the price by about as much as chance does. */
  readonly scale: number;
  /** A change that moves the best exercise boundary about as far, where that is less. */
  readonly boundaryScale?: number;
  /** The widest step of a difference. */
  readonly step: number;
  /** How far it can move down, and up. */
  readonly room: readonly [number, number];
}

/**
 * Steps as shares of an input's scale. Wide ones keep down the noise of paths that cross a barrier, and a step whose
 * bias shows is narrowed.
 */
const STEP = { spot: 0.2, time: 0.25, timeForwards: 0.08, other: 0.1 };

/** A policy knows only where paths from today's spots go, so spots move by at most this many deviations of the first choice. */
const STEP_BY_FIRST_CHOICE = 0.6;

/** As shares of a price: the most that a spot steps, and the most that a rate or a yield compounds to in a step. */
const MOST = { spotStep: 0.12, growthStep: 0.03 };

/** Prices that hardly move count as moving by this share of themselves, so that steps stand clear of rounding. */
const LEAST = { deviation: 0.01, volatility: 0.02 };

const ANYWHERE = [Infinity, Infinity] as const;

/** An asset's standard deviation at maturity, as a share of its price. */
function deviationOf({ model, timeline, tailDeviations, priceLevels }: Problem, asset: number): number {
  const own = Math.sqrt(model.market.volatilities[asset].map(square).integral(0, timeline.maturity));
  // Jumps or a random variance may move a price that starts without volatility.
  const deviation = Math.max(own, tailDeviations[asset] / 2);
  return Math.max(model.proportional ? deviation : deviation / priceLevels[asset], LEAST.deviation);
}

/** The share of the maturity that passes before the first choice after today. */
export function shareToFirstChoice({ timeline: { times, canExercise, maturity } }: Problem): number {
  return times[canExercise.indexOf(true, 1)] / maturity || 1;
}

/** Whether the contract outlives today's events with one spot moved. */
function survivesToday(problem: Problem, asset: number, by: number): boolean {
  return arena.scope(() => {
    const simulation = new Simulation(movedProblem(problem, [{ input: 'spot', assets: [asset], by }]));
    simulation.start({ seed: 0, stage: 'today', first: 0, count: 1 });
    const { alive } = simulation.contract;
    return !alive || simulation.block.read(alive)[0] !== 0;
  });
}

const MOST_HALVINGS = 6;

/** A barrier that is watched today makes the price jump there, so no difference may reach across it. */
function roomBeforeJump(problem: Problem, asset: number, reach: number): number {
  const survives = survivesToday(problem, asset, 0);
  for (let halvings = 0, by = reach; halvings <= MOST_HALVINGS; halvings++, by /= 2) {
    if (survivesToday(problem, asset, by) === survives) return Math.abs(by);
  }
  return 0;
}

/** The farthest that any difference reaches, in steps. */
const REACH = 4;

export function spotInput(problem: Problem, asset: number): Input {
  const { priceLevels, timeline, contract } = problem;
  const scale = deviationOf(problem, asset) * priceLevels[asset];
  const share = Math.min(STEP.spot, STEP_BY_FIRST_CHOICE * Math.sqrt(shareToFirstChoice(problem)));
  const step = Math.min(share * scale, problem.model.proportional ? MOST.spotStep * priceLevels[asset] : Infinity);
  const mayJump = timeline.isDate[0] && contract.discontinuity !== undefined;
  const roomTowards = (sign: number): number => roomBeforeJump(problem, asset, sign * REACH * step);
  return { input: 'spot', assets: [asset], scale, step, room: mayJump ? [roomTowards(-1), roomTowards(1)] : ANYWHERE };
}

export function volatilityInput(problem: Problem, asset: number): Input {
  const { model, timeline, priceLevels } = problem;
  const annual = deviationOf(problem, asset) / Math.sqrt(timeline.maturity || 1);
  const scale = Math.max(annual, LEAST.volatility) * (model.proportional ? 1 : priceLevels[asset]);
  const { lowest } = model.market.volatilityQuotes[asset];
  return { input: 'volatility', assets: [asset], scale, step: STEP.other * scale, room: [lowest, Infinity] };
}

/** Early exercise is driven by the carry, so a small one's boundary moves far with this multiple of it, or of the `least`. */
const CARRY = { multiple: 3, least: 0.02 };

function growthInput(input: string, assets: number[], deviation: number, { timeline, model }: Problem): Input {
  const years = timeline.maturity || 1;
  const curves = [model.market.rate, model.market.dividends[assets[0] ?? 0]];
  const carry = Math.max(...curves.map((curve) => Math.abs(curve.integral(0, years)) / years), CARRY.least);
  const step = Math.min(STEP.other * deviation, MOST.growthStep) / years;
  return { input, assets, scale: deviation / years, boundaryScale: CARRY.multiple * carry, step, room: ANYWHERE };
}

export function dividendInput(problem: Problem, asset: number): Input {
  return growthInput('dividend', [asset], deviationOf(problem, asset), problem);
}

/** A random rate is lognormal, and steps by at most this share of itself, or of the least rate that matters. */
const RANDOM_RATE = { step: 0.15, least: 0.005 };

export function rateInput(problem: Problem): Input {
  const { model, level, priceDeviation } = problem;
  const input = growthInput('rate', [], Math.max(priceDeviation / level, LEAST.deviation), problem);
  if (!model.hasRandomRate) return input;
  const rate = model.market.interest.at(0);
  const step = Math.min(input.step, RANDOM_RATE.step * Math.max(rate, RANDOM_RATE.least));
  return { ...input, step, room: [rate, Infinity] };
}

/** Time passes over the first `ageingSteps`, and by less than it takes a curve to change. */
export function timeInput(problem: Problem, ageingSteps: number): Input {
  const { interest, yields, volatilities, quanto = [] } = problem.model.market;
  const quoted = [
    interest,
    ...yields,
    ...quanto.map(({ rate }) => rate),
    ...(problem.model.hasRandomVolatility ? [] : volatilities),
  ];
  const knots = [...new Set(quoted)].map(({ knots }) => knots.find((time) => time > 0));
  const scale = problem.timeline.times[ageingSteps] || 1;
  const span = Math.min(scale, ...knots.filter((time) => time !== undefined));
  const passesChoices = problem.timeline.canExercise.slice(1, ageingSteps).includes(true);
  const step = span * (readsTime(problem) || passesChoices ? STEP.timeForwards : STEP.time);
  return { input: 'time', assets: [], scale, step, room: [readsTime(problem) ? 0 : Infinity, span] };
}

export function parameterInputs(problem: Problem): Input[] {
  return parametersOf(problem.spec.model).flatMap(({ name, isPerAsset, range, scale: { multiple, least } }) => {
    const values = parameterValues(problem, name);
    return tabulate(isPerAsset ? values.length : 1, (asset): Input => {
      const scale = Math.max(multiple * Math.abs(values[asset]), least);
      const room = [values[asset] - range[0], range[1] - values[asset]] as const;
      return { input: name, assets: isPerAsset ? [asset] : [], scale, step: STEP.other * scale, room };
    });
  });
}
