import type { Usage } from '../cluster/shard-store.js';

/** Shares this process's CPU time evenly among the tasks that are running, since Node 20 cannot tell a thread's own. */
export class CpuMeter {
  private running = 0;
  private readAt = 0;
  /** The seconds that a task would have been charged had it run from the start. */
  private perTask = 0;

  /** Starts a task. The function that it gives ends the task, and adds what it took to `usage`. */
  start(usage?: Usage): () => void {
    const [charged, started] = [this.settle(1), performance.now()];
    return () => {
      const cpuSeconds = this.settle(-1) - charged;
      if (!usage) return;
      usage.cpuSeconds += cpuSeconds;
      usage.threadSeconds += (performance.now() - started) / 1000;
    };
  }

  private settle(change: number): number {
    const { user, system } = process.cpuUsage();
    const seconds = (user + system) / 1e6;
    if (this.running > 0) this.perTask += (seconds - this.readAt) / this.running;
    this.readAt = seconds;
    this.running += change;
    return this.perTask;
  }
}
