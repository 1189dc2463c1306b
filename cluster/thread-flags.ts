/**
 * Node flags for every Piscina thread. Node aborts the process if a thread is ended while it `require`s an ES module,
 * which Piscina tries first; with that turned off, Piscina imports the module.
 */
export const THREAD_FLAGS: readonly string[] = process.features.require_module
  ? ['--no-experimental-require-module']
  : [];
