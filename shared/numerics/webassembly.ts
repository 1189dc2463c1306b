// eslint-disable-next-line no-restricted-imports -- reads the package's own code, as an import does
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** The exports of a new instance of one of the modules that the build compiles from AssemblyScript. */
export function instantiateBuilt<Exports>(name: string): Exports {
  const binary = readFileSync(createRequire(import.meta.url).resolve(`#generated/${name}.wasm`));
  return new WebAssembly.Instance(new WebAssembly.Module(binary)).exports as Exports;
}
