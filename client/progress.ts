import type { Progress } from '../shared/study/run-study.js';

export interface ProgressDisplay {
  update(progress: Progress): void;
  /** Clears the display. */
  finish(): void;
}

/** Shows progress on standard error, if that is a terminal. */
export function showProgress(): ProgressDisplay {
  const write = (text: string): boolean => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
  return { update: ({ scenarios }) => write(`${scenarios.done}/${scenarios.total}`), finish: () => write('') };
}
