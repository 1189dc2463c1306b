import type { instantiate } from '#generated/grid.js';
import type { Arena } from '../../kernels/arena.js';
import { loadKernels } from '../../kernels/load.js';

/** The grid's kernels and their memory, which is apart from that of the paths. */
export interface GridKernels {
  readonly kernels: Awaited<ReturnType<typeof instantiate>>;
  readonly arena: Arena;
}

let loaded: GridKernels | undefined;

/** Lends `work` this thread's kernels, loading them on first use, and frees what it allocates. */
export function withKernels<T>(work: (grid: GridKernels) => T): T {
  const grid = (loaded ??= loadKernels<GridKernels['kernels']>('grid'));
  return grid.arena.scope(() => work(grid));
}
