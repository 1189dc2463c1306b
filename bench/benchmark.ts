/** One part of `npm run bench`. Each file in bench/parts exports one as its default. */
export interface Benchmark {
  /** One line on what it measures. */
  readonly title: string;
  run(report: Report): Promise<void>;
}

export interface Report {
  /** Prints a figure. */
  note(label: string, figure: string): void;
  /** Prints a figure beside its target, and whether it is met. */
  target(label: string, figure: string, target: string, met: boolean): void;
}

/** Runs `work` and gives its result and its wall-clock seconds. */
export async function timed<T>(work: () => T | Promise<T>): Promise<[T, number]> {
  const started = performance.now();
  const result = await work();
  return [result, (performance.now() - started) / 1000];
}
