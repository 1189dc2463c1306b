import { sum } from '../numerics/elementary.js';
import { SUMS_A_LINE } from '../problem/ledger.js';
import type { Problem } from '../problem/problem.js';
import type { Earnings } from '../problem/walk.js';
import type { CashFlow } from './findings.js';

/**
 * Each line's chance and expected amount. The plain means miss the value by the control variates' mean gain, which is
 * their own noise, so that is taken off them in proportion to their standard deviations. They then add up to the value.
 */
export function cashFlowTable({ contract }: Problem, { cashFlows, value }: Earnings): CashFlow[] {
  const lines = contract.cashFlowLines.map((line, i) => {
    const [probability, mean, meanSquare] = cashFlows
      .slice(SUMS_A_LINE * i, SUMS_A_LINE * (i + 1))
      .map((total) => total / value.count);
    return { line, probability, mean, deviation: Math.sqrt(Math.max(meanSquare - mean * mean, 0)) };
  });
  const noise = sum(lines.map(({ mean }) => mean)) - value.mean;
  const deviations = sum(lines.map(({ deviation }) => deviation));
  return lines.map(({ line, probability, mean, deviation }) => ({
    ...line,
    probability,
    value: mean - (deviations > 0 ? (noise * deviation) / deviations : 0),
  }));
}
