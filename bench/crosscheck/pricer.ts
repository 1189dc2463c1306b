import { fork, type ChildProcess } from 'node:child_process';

export interface Priced {
  /** Absent if there is a `failure`. */
  readonly interval?: readonly [number, number];
  readonly failure?: string;
  /** As in the result, if the study asks for them. */
  readonly greeks?: unknown;
  readonly warnings: readonly string[];
  /** CPU time, with the start of a thread; or the time on the clock, if the process ended. */
  readonly seconds: number;
}

/** Prices studies one at a time in a child process, so that one which never ends can be ended. */
export class Pricer {
  private child?: ChildProcess;

  /** `limit` is in seconds on the clock, for each study. */
  constructor(private readonly limit: number) {}

  price(study: object): Promise<Priced> {
    const child = (this.child ??= fork(new URL('./pricer-process.js', import.meta.url), { execArgv: [] }));
    const start = performance.now();
    return new Promise((resolve) => {
      const finish = (priced: Priced): void => {
        clearTimeout(timer);
        clearImmediate(stopping);
        child.off('message', finish).off('exit', onExit);
        resolve(priced);
      };
      const fail = (failure: string): void => {
        this.close();
        finish({ failure, warnings: [], seconds: (performance.now() - start) / 1000 });
      };
      const onExit = (code: number | null, signal: string | null): void => fail(`its process ended: ${signal ?? code}`);
      const stop = (): void => fail(`stopped after ${this.limit} s`);
      // Another job's reference may have blocked this process past the limit, so an answer that waits is read first.
      let stopping: NodeJS.Immediate | undefined;
      const timer = setTimeout(() => (stopping = setImmediate(stop)), 1000 * this.limit);
      child.on('message', finish).on('exit', onExit).send(study);
    });
  }

  close(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }
}

/** Works through some studies on as many pricers as `jobs`, and gives the outcomes in the studies' order. */
export async function priceAll<Study, Outcome>(
  studies: readonly Study[],
  { jobs, limit }: Readonly<Record<'jobs' | 'limit', number>>,
  price: (study: Study, pricer: Pricer) => Promise<Outcome>,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const waiting = studies.entries();
  const work = async (): Promise<void> => {
    const pricer = new Pricer(limit);
    for (const [index, study] of waiting) outcomes[index] = await price(study, pricer);
    pricer.close();
  };
  await Promise.all(Array.from({ length: jobs }, work));
  return outcomes;
}
