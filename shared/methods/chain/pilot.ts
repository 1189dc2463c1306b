import { tabulate } from '../../numerics/elementary.js';
import type { PathRange } from '../../paths/random.js';
import type { Problem } from '../../problem/problem.js';
import type { KeyedPaths } from './paths.js';

/** Chooses the `bins − 1` edges between bins, in order, given the key below which each share of the paths lies. */
export type Spacing = (quantile: (share: number) => number, bins: number, problem: Problem) => number[];

/** Nanoseconds that each key adds to a sort. */
export const SORTING_COST = 60;

/** The keys of a range of paths, stage by stage. */
function sampleKeys(paths: KeyedPaths, range: PathRange): Float32Array[] {
  const { simulation, stages } = paths;
  const samples = tabulate(stages.length, () => new Float32Array(range.count));
  for (const batch of simulation.batches(range)) {
    simulation.start(batch);
    samples.forEach((sample, stage) => {
      paths.advanceTo(stage);
      sample.set(simulation.block.read(paths.keysAt(stage)), batch.first - range.first);
    });
  }
  return samples;
}

/** The table of floors for `bins` bins, and bin 0, that a range of paths suggests. */
export function chooseFloors(paths: KeyedPaths, range: PathRange, bins: number, spacing: Spacing): Float32Array {
  const size = bins + 1;
  const floors = new Float32Array(paths.stages.length * size).fill(-Infinity);
  sampleKeys(paths, range).forEach((sample, stage) => {
    sample.sort();
    const alive = sample.subarray(sample.findIndex(Number.isFinite), sample.findLastIndex(Number.isFinite) + 1);
    const quantile = (share: number): number => alive[Math.round(share * (alive.length - 1))] ?? 0;
    const edges = spacing(quantile, bins, paths.simulation.problem);
    // Bin 0 holds knocked-out paths and bin 1 has no floor, so the first edge is the floor of bin 2.
    floors.set(edges, stage * size + 2);
  });
  return floors;
}
