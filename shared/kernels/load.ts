// eslint-disable-next-line no-restricted-imports -- reads the package's own code, as an import does
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Arena } from './arena.js';

interface KernelModule {
  memory: WebAssembly.Memory;
  heapBase(): number;
}

/** Instantiates the kernels built from `assembly/<name>/`, with an arena over their memory. */
export function loadKernels<Exports extends KernelModule>(name: string): { kernels: Exports; arena: Arena } {
  const binary = readFileSync(createRequire(import.meta.url).resolve(`#generated/${name}.wasm`));
  const kernels = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports as unknown as Exports;
  return { kernels, arena: new Arena(kernels.memory, kernels.heapBase()) };
}
