// What a study's quotes come to, for a user to hold against a screen.
import { forwardsAt } from '../market/forwards.js';
import { paidCarry } from '../market/market.js';
import type { Curve } from '../numerics/curve.js';
import { rounded, square } from '../numerics/elementary.js';
import type { Problem } from '../problem/problem.js';
import type { Table } from './summary.js';

/** Enough to tell a forward to a basis point. */
const FORWARD_DIGITS = 6;

export function assetNames({ spec, model }: Problem): string[] {
  return spec.model.names ?? model.market.spots.map((_, i) => `asset ${i + 1}`);
}

/** The one volatility that gives the same variance from today to a time. */
export function termVolatility(forwardVolatility: Curve, time: number): number {
  return Math.sqrt(forwardVolatility.map(square).mean(0, time));
}

/** What `termVolatility` is under each model. Where the model makes its own smile, it is no implied volatility. */
const VOLATILITY_NAMES: Partial<Record<Problem['spec']['model']['type'], string>> = {
  heston: 'root of the expected variance',
  merton: 'volatility without jumps',
  'stochastic-vol-rates': "today's volatility",
};

export function volatilityName({ spec }: Problem): string {
  return VOLATILITY_NAMES[spec.model.type] ?? 'implied volatility';
}

/** Each asset's forward, and its volatility at that strike, for the contract's last date. */
export function forwardTable(problem: Problem): Table {
  const { market } = problem.model;
  const { maturity } = problem.timeline;
  const forwardName = market.quanto
    ? 'quanto forward'
    : problem.spec.model.type === 'stochastic-vol-rates'
      ? "forward at today's rate"
      : 'forward';
  const rows = market.spots.map((_, asset) => {
    const [forward] = forwardsAt(paidCarry(market, asset), [maturity]);
    const volatility = termVolatility(market.volatilities[asset], maturity);
    return [
      problem.spec.model.names?.[asset] ?? asset + 1,
      Number(forward.toPrecision(FORWARD_DIGITS)),
      rounded(volatility),
    ].map(String);
  });
  const areAlike =
    rows.length > 1 && !problem.spec.model.names && rows.every((row) => row[1] === rows[0][1] && row[2] === rows[0][2]);
  return {
    title: `At the last date, in ${rounded(maturity)} year${maturity === 1 ? '' : 's'}`,
    columns: ['asset', forwardName, volatilityName(problem)].map((heading, i) => ({ heading, numeric: i > 0 })),
    rows: areAlike ? [rows[0].with(0, 'each')] : rows,
  };
}
