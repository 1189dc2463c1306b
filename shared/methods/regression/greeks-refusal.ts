import type { Problem } from '../../problem/problem.js';

/** A contract that remembers the past is run once for each bump, which takes assets × (assets + state rows) of memory. */
const MOST_REMEMBERED = 70_000;

export function greeksRefusal({ contract, model: { assets } }: Problem): string | undefined {
  const instead = 'sweep model.spot and take differences instead';
  if (contract.cashFlowLines.length > 0) return `are not given for a term sheet; ${instead}`;
  if (contract.discontinuity)
    return `would be biased, because ${contract.discontinuity} and so its reward can jump; ${instead}`;
  if (contract.pathDependent && assets * (assets + contract.stateRows) > MOST_REMEMBERED) {
    return `would not fit in memory for an average or a window on ${assets} assets; use fewer, or ${instead}`;
  }
  return undefined;
}
