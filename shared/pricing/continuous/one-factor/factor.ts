// Options that depend on one lognormal price alone: one asset, or a geometric mean, under Black-Scholes.
import { evaluate, List, type Algebra } from '../../../formulas/evaluate.js';
import { applyToTimes, ARITHMETIC } from '../../../formulas/operations.js';
import { parse, type Expression } from '../../../formulas/parse.js';
import type { Dividend } from '../../../market/dividends.js';
import { covarianceOfSums, growthBetween, shockSizes } from '../../../models/normal-law.js';
import { exp, log, square, sum } from '../../../numerics/elementary.js';
import { optionOf, type Problem } from '../../../problem/problem.js';
import { mayBeRough } from '../smoothness.js';
import { reads, switchesOf, type Switch } from '../switches.js';

/** What happens between two times: the logarithms of the bank account's and the forward's growth, and the log price's variance. */
export interface Span {
  readonly interest: number;
  readonly growth: number;
  readonly variance: number;
}

export interface Factor {
  readonly spot: number;
  readonly dividends: readonly Dividend[];
  /** In `S` and `t`, before it is floored at zero. */
  readonly payoff: Expression;
  between(from: number, to: number): Span;
}

/** Nodes cannot stay on a barrier or a ridge that moves, and a mesh that misses it converges too slowly. */
function hasMovingEdge(problem: Problem): boolean {
  const moves = ({ margin }: Switch): boolean => reads(margin, 'S') && reads(margin, 't');
  return switchesOf(payoffOf(problem)).some(moves) && mayBeRough(problem);
}

export function suitsFiniteDifferences(problem: Problem): boolean {
  const { model, contract, spec } = problem;
  if (spec.model.type !== 'black-scholes' || contract.pathDependent) return false;
  if (model.assets === 1) return !hasMovingEdge(problem);
  return optionOf(problem).underlying === 'geometric' && model.law === 'lognormal';
}

function payoffOf(problem: Problem): Expression {
  const { type, payoff, strike } = optionOf(problem);
  const [weight] = problem.contract.weights ?? [1];
  return parse(payoff ?? `${type === 'put' ? -1 : 1} * (${weight} * S - ${strike})`);
}

/** The geometric mean of the prices, for a problem that `suitsFiniteDifferences`. */
export function factorOf(problem: Problem): Factor {
  const { model } = problem;
  const { market, assets } = model;
  const powers = market.spots.map(() => 1 / assets);
  return {
    spot: assets === 1 ? market.spots[0] : exp(sum(market.spots.map(log)) / assets),
    dividends: market.discreteDividends[0],
    payoff: payoffOf(problem),
    between(from, to) {
      const shocks = shockSizes({ ...model, law: 'lognormal' }, from, to);
      const variance = Math.max(covarianceOfSums(market, shocks, powers, powers), 0);
      const meanDrift = (sum(growthBetween(market, from, to)) - sum(shocks.flat().map(square)) / 2) / assets;
      return { interest: market.rate.integral(from, to), growth: meanDrift + variance / 2, variance };
    },
  };
}

const itemOf = (values: Float64Array | number, i: number): number => (typeof values === 'number' ? values : values[i]);

/** A formula at each of some prices, in float64. */
export function valuesAt(formula: Expression, prices: Float64Array, time: number): Float64Array {
  const algebra: Algebra<Float64Array> = {
    names: new Map<string, number | List<Float64Array>>([
      ['S', List.of([prices])],
      ['t', time],
    ]),
    apply(operation, a, b = 0, c = 0) {
      if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number') {
        return applyToTimes(operation, a, b, c);
      }
      const act = ARITHMETIC[operation];
      const values = new Float64Array(prices.length);
      for (let i = 0; i < values.length; i++) values[i] = act(itemOf(a, i), itemOf(b, i), itemOf(c, i));
      return values;
    },
  };
  const value = evaluate(formula, algebra);
  const values = value instanceof List ? value.at(0) : value;
  return typeof values === 'number' ? prices.map(() => values) : values;
}
