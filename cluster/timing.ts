import { setTimeout as sleep } from 'node:timers/promises';

/** Waits for some milliseconds, or until `signal` aborts. It never rejects. */
export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return sleep(milliseconds, undefined, { signal }).catch(() => undefined);
}

/** Whether `work` settles within some milliseconds. It goes on either way. */
export async function endsWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  const timer = new AbortController();
  const ended = (): boolean => (timer.abort(), true);
  return Promise.race([work.then(ended, ended), pause(milliseconds, timer.signal).then(() => timer.signal.aborted)]);
}

/** Tries `work` until it succeeds or `signal` aborts: for writes to a Redis that is full or still loading. */
export async function persist<T>(
  work: () => Promise<T>,
  signal: AbortSignal,
  warn: (error: unknown) => void,
): Promise<T> {
  for (;;) {
    signal.throwIfAborted();
    try {
      return await work();
    } catch (error) {
      warn(error);
      await pause(500, signal);
    }
  }
}

/** A pause that can be cut short. A ring while no one waits ends the next wait at once. */
export class Bell {
  private rung = false;
  private wake?: () => void;

  ring(): void {
    this.rung = true;
    this.wake?.();
  }

  async wait(milliseconds: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    if (!this.rung) await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), milliseconds)));
    clearTimeout(timer);
    this.rung = false;
  }
}

/** Runs a task over and over, one run at a time, until it is stopped. A failure goes to `warn`. */
export class Loop {
  private readonly bell = new Bell();
  private stopped = false;

  constructor(milliseconds: number, task: () => Promise<unknown>, warn: (error: unknown) => void) {
    setImmediate(async () => {
      while (!this.stopped) {
        await task().catch(warn);
        await this.bell.wait(milliseconds);
      }
    });
  }

  /** Runs the task again without waiting for its time. */
  hurry(): void {
    this.bell.ring();
  }

  stop(): void {
    this.stopped = true;
    this.bell.ring();
  }
}
