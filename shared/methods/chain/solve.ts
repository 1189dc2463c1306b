import { fromBytes } from '../../numerics/bytes.js';
import { sum } from '../../numerics/elementary.js';
import { multiplyMoves } from './moves.js';
import type { Tally } from './tally.js';

/** A `ChainPolicy`. */
export interface Policy {
  readonly continuation: Float32Array;
  readonly stops: Float32Array;
}

export interface Solution extends Policy {
  /** The chain's value if exercising today is passed up. */
  readonly continuationToday: number;
}

/** Each bin's mean. A fresh path may land in a bin that none visited, so such a bin borrows from the nearest. */
function meansOf(sums: Float64Array, visits: Float64Array): Float64Array {
  const means = sums.map((total, bin) => (visits[bin] > 0 ? total / visits[bin] : 0));
  // Bin 0 is no neighbour of the others.
  const visited = [...visits.keys()].filter((bin) => bin > 0 && visits[bin] > 0);
  for (let bin = 1, nearest = 0; bin < means.length && visited.length > 0; bin++) {
    const isNextNearer = nearest + 1 < visited.length && visited[nearest + 1] - bin < bin - visited[nearest];
    if (isNextNearer) nearest++;
    means[bin] = means[visited[nearest]];
  }
  return means;
}

/** Solves the stopping problem of the chain that a tally describes, by backward induction. */
export function solveChain(tally: Tally): Solution {
  const [allVisits, allRewards] = [tally.visits, tally.rewards].map((table) => fromBytes(table, Float64Array));
  const size = allVisits.length / tally.moves.length;
  const continuation = new Float32Array(allVisits.length);
  const stops = new Float32Array(allVisits.length);
  // For each bin, the sum over its paths of the value of the bin that they go to next.
  let nextValueSums: Float64Array = new Float64Array(size);
  for (let stage = tally.moves.length - 1; stage >= 0; stage--) {
    const first = stage * size;
    const visits = allVisits.subarray(first, first + size);
    const rewards = meansOf(allRewards.subarray(first, first + size), visits);
    const continuationValues = meansOf(nextValueSums, visits);
    continuation.set(continuationValues, first);
    rewards.forEach((reward, bin) => (stops[first + bin] = Number(reward > 0 && reward >= continuationValues[bin])));
    const values = rewards.map((reward, bin) => Math.max(reward, continuationValues[bin]));
    nextValueSums = multiplyMoves(tally.moves[stage], values);
  }
  return { continuation, stops, continuationToday: nextValueSums[0] / sum(allVisits.subarray(0, size)) };
}
