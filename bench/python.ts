// Runs the scripts of bench/peers.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Document } from '../shared/study/sweep.js';

/** Debian's packages are seen by the system's Python, which may not be the first on the path. */
export function pythonWith(module: string): string | undefined {
  return ['/usr/bin/python3', 'python3'].find((python) => spawnSync(python, ['-c', `import ${module}`]).status === 0);
}

/** What a script prints as JSON for a study, on one thread. */
export function runPython<Result>(python: string, script: string, study: Document, ...options: string[]): Result {
  const file = fileURLToPath(new URL(`../../bench/peers/${script}`, import.meta.url));
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  const args = [file, JSON.stringify(study), ...options];
  const { stdout, stderr, status } = spawnSync(python, args, { env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${script} failed: ${stderr}`);
  return JSON.parse(stdout);
}
