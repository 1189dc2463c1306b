/** Lets a bounded number of tasks run, first come first served. The bound follows the size of the cluster. */
export class Window {
  private open = 0;
  private readonly waiting = new Set<() => void>();

  constructor(
    private readonly size: () => number,
    private readonly onRoom: () => void,
  ) {}

  /** Whether another task would start at once. */
  get hasRoom(): boolean {
    return this.open + this.waiting.size < this.size();
  }

  async admit<T>(task: () => Promise<T>): Promise<T> {
    await new Promise<void>((start) => {
      this.waiting.add(start);
      this.fill();
    });
    try {
      return await task();
    } finally {
      this.open--;
      this.fill();
      if (this.hasRoom) this.onRoom();
    }
  }

  /** Starts whatever now fits. */
  fill(): void {
    for (const start of this.waiting) {
      if (this.open >= this.size()) return;
      this.waiting.delete(start);
      this.open++;
      start();
    }
  }
}
