// Where a grid for continuous exercise on one asset puts its prices and its times.
import { integrate, product } from './curves.js';
import { levelsComparedWith, type Formula } from './formula.js';
import type { Jumps } from './laws.js';
import { dividendsOf, type Market } from './market.js';
import type { ContractTerms } from './terms.js';

/** Standard deviations of the logarithm that the grid spans beyond the spot, the forward and the payoff's levels. */
const REACH = 5;
/** Nodes are nearly even within this many of them from the spot, and spread out beyond. */
const EVEN_SPAN = 0.5;
/** A grid reaches beyond this many jumps in one direction, each a standard deviation larger than the mean. */
const JUMPS_REACHED = 4;
/** Cash dividends could take all of a price. The grid follows them down to this share of it. */
const LEAST_SHARE_LEFT = 0.02;
/** At fineness 1. */
const INTERVALS = 200;

const payoffOf = (contract: ContractTerms): Formula => (contract.type === 'custom' ? contract.payoff : 0);

/** The least and greatest logarithm of price over spot, and the distance within which nodes are nearly even. */
function extentOf(market: Market, jumps: Jumps | undefined, maturity: number, levels: readonly number[]): number[] {
  const [[spot], [volatility], [dividend]] = [market.spots, market.volatilities, market.dividends];
  const variance = integrate(product(volatility, volatility), 0, maturity);
  const carry = integrate(market.rate, 0, maturity) - integrate(dividend, 0, maturity);
  const jumpReach = jumps ? JUMPS_REACHED * (Math.abs(jumps.mean) + Math.sqrt(jumps.variance)) : 0;
  const reach = REACH * Math.sqrt(variance) + variance / 2 + jumpReach;
  const marks = [0, carry, ...levels.map((level) => Math.log(level / spot))];
  const lowest = spot * Math.exp(Math.min(...marks) - reach);
  const paid = dividendsOf(market, 0).reduce((total, { amount = 0, share = 0 }) => total + amount + share * lowest, 0);
  const least = Math.log(Math.max(lowest - paid, LEAST_SHARE_LEFT * lowest) / spot);
  // A strong drift confines the value to a layer about the boundary of exercise.
  const layer = Math.min(Math.sqrt(variance), variance / Math.abs(carry));
  return [least, Math.max(...marks) + reach, EVEN_SPAN * layer];
}

/** Increasing prices. The strike and every level at which the payoff jumps is exactly one of them. */
export function priceNodes(
  market: Market,
  jumps: Jumps | undefined,
  contract: ContractTerms,
  fineness: number,
): Float64Array {
  const [spot] = market.spots;
  const isStruck = contract.type !== 'custom' && contract.strike !== 'floating';
  const levels = isStruck ? [Number(contract.strike)] : levelsComparedWith('asset', payoffOf(contract));
  const [least, most, even] = extentOf(market, jumps, contract.maturity, levels);
  const anchors = [...new Set([spot * Math.exp(least), ...levels, spot * Math.exp(most)])].sort((a, b) => a - b);
  const stretched = anchors.map((price) => Math.asinh(Math.log(price / spot) / even));
  const span = stretched[stretched.length - 1] - stretched[0];
  const prices = [anchors[0]];
  for (let piece = 1; piece < anchors.length; piece++) {
    const [from, width] = [stretched[piece - 1], stretched[piece] - stretched[piece - 1]];
    const intervals = fineness * Math.ceil((INTERVALS * width) / span);
    for (let i = 1; i < intervals; i++) prices.push(spot * Math.exp(even * Math.sinh(from + (width * i) / intervals)));
    prices.push(anchors[piece]);
  }
  return Float64Array.from(prices);
}

/** Today, the maturity, and every moment between at which the market or the payoff jumps, in increasing order. */
export function momentsOf(market: Market, contract: ContractTerms): number[] {
  const { maturity, firstExercise = 0 } = contract;
  const moments = [
    firstExercise,
    ...levelsComparedWith('time', payoffOf(contract)),
    ...[market.rate, ...market.dividends, ...market.volatilities].flatMap(({ breaks }) => breaks),
    ...market.discreteDividends.map(({ time }) => time),
  ];
  return [...new Set([0, ...moments.filter((time) => time > 0 && time < maturity), maturity])].sort((a, b) => a - b);
}
