import type { instantiate } from '#generated/paths.js';
import { loadKernels } from './load.js';

/** This thread's path kernels and their memory. */
export const { kernels, arena } = loadKernels<Awaited<ReturnType<typeof instantiate>>>('paths');
