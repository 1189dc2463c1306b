import { availableParallelism } from 'node:os';

/** The number of compute threads to start when none is asked for. */
export function defaultThreads(): number {
  return availableParallelism();
}
