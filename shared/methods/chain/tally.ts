import { fromBytes, toBytes } from '../../numerics/bytes.js';
import { tabulate } from '../../numerics/elementary.js';
import type { PathRange } from '../../paths/random.js';
import type { Complete, proto } from '../../shards/messages.js';
import { addMoves, packMoves } from './moves.js';
import type { Binning } from './paths.js';

export type Tally = Complete<proto.ChainTally>;

/** Follows a range of paths through the bins. */
export function tallyPaths(binning: Binning, range: PathRange): Tally {
  const { paths, size } = binning;
  const { simulation, stages } = paths;
  const [visits, rewards] = tabulate(2, () => new Float64Array(stages.length * size));
  // Moves are counted afterwards, stage by stage, so that one small matrix serves for all. Today comes first.
  const binHistory = tabulate(stages.length + 1, () => new Uint16Array(range.count));
  for (const batch of simulation.batches(range)) {
    simulation.start(batch);
    for (let stage = 0; stage < stages.length; stage++) {
      paths.advanceTo(stage);
      const bins = binning.binsAt(stage);
      const reward = simulation.block.read(simulation.option.reward);
      binHistory[stage + 1].set(bins, batch.first - range.first);
      for (let path = 0; path < bins.length; path++) {
        const entry = stage * size + bins[path];
        visits[entry]++;
        rewards[entry] += reward[path];
      }
    }
  }
  const counts = new Uint32Array(size * size);
  const moves = stages.map((_, stage) => {
    const [from, to] = [binHistory[stage], binHistory[stage + 1]];
    for (let path = 0; path < from.length; path++) counts[from[path] * size + to[path]]++;
    return packMoves(counts);
  });
  return { visits: toBytes(visits), rewards: toBytes(rewards), moves };
}

function addTables(tables: readonly Uint8Array[]): Uint8Array {
  const [total, ...rest] = tables.map((table) => fromBytes(table, Float64Array));
  for (const table of rest) table.forEach((value, entry) => (total[entry] += value));
  return toBytes(total);
}

/** The tally of several ranges of paths together, over `size` bins. The last bits depend on the order. */
export function mergeTallies(tallies: readonly Tally[], size: number): Tally {
  if (tallies.length === 1) return tallies[0];
  const counts = new Uint32Array(size * size);
  return {
    visits: addTables(tallies.map(({ visits }) => visits)),
    rewards: addTables(tallies.map(({ rewards }) => rewards)),
    moves: tallies[0].moves.map((_, stage) => {
      for (const { moves } of tallies) addMoves(moves[stage], counts);
      return packMoves(counts);
    }),
  };
}
