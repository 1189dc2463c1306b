import type { Purpose, ScenarioStore } from '../../cluster/scenario-store.js';
import { Loop } from '../../cluster/timing.js';

/** Milliseconds between looks, and so about the longest that a thread goes on for a study that has been stopped. */
const LOOK_EVERY = 500;

/** Stops the running jobs that no one wants any more. It asks rather than listens, so no lost message can hide one. */
export class Watch {
  private readonly running = new Map<AbortController, Purpose>();
  private readonly loop: Loop;

  constructor(
    private readonly store: ScenarioStore,
    private readonly abandoning: AbortSignal,
    warn: (error: unknown) => void,
  ) {
    this.loop = new Loop(LOOK_EVERY, () => this.look(), warn);
    abandoning.addEventListener('abort', () => this.running.forEach((_, controller) => controller.abort()));
  }

  /** Runs `work` with a signal that aborts once its purpose is gone, or the worker abandons its jobs. */
  async over<T>(purpose: Purpose, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    if (this.abandoning.aborted) controller.abort();
    this.running.set(controller, purpose);
    try {
      return await work(controller.signal);
    } finally {
      this.running.delete(controller);
    }
  }

  close(): void {
    this.loop.stop();
  }

  private async look(): Promise<void> {
    const running = [...this.running];
    if (running.length === 0) return;
    const wanted = await this.store.areWanted(running.map(([, purpose]) => purpose));
    running.forEach(([controller], i) => wanted[i] || controller.abort());
  }
}
