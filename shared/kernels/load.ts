import { instantiateBuilt } from '../numerics/webassembly.js';
import { Arena } from './arena.js';

interface KernelModule {
  memory: WebAssembly.Memory;
  heapBase(): number;
}

/** Instantiates the kernels built from `assembly/<name>/`, with an arena over their memory. */
export function loadKernels<Exports extends KernelModule>(name: string): { kernels: Exports; arena: Arena } {
  const kernels = instantiateBuilt<Exports>(name);
  return { kernels, arena: new Arena(kernels.memory, kernels.heapBase()) };
}
