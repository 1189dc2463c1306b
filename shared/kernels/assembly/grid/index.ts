// Kernels of the irregular grid method. Each file keeps the addresses of its one open problem in globals.
export { costCeiling, poseConsistency } from './consistency';
export { bicgstab, factorise } from './krylov';
export { normalQuantile, sobolNormals } from './normals';
export { exercise, projectedSweep, splitExercise } from './obstacle';
export { openProgram, setEntry, solveProgram } from './simplex';
export { beginStep, endStep, openMatrix } from './sparse';
export { arrange, findNearest, findNeighbours, openTree } from './tree';

/** The first address that static data leaves free. */
export function heapBase(): usize {
  return __heap_base;
}
