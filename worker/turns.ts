/** Shares a number of threads out, first come first served. A task may ask for several, and so run alone. */
export class Turns {
  private free: number;
  private readonly waiting: { readonly threads: number; start(): void }[] = [];

  constructor(readonly threads: number) {
    this.free = threads;
  }

  async take<T>(threads: number, task: () => Promise<T>): Promise<T> {
    await new Promise<void>((start) => {
      this.waiting.push({ threads, start });
      this.admit();
    });
    try {
      return await task();
    } finally {
      this.free += threads;
      this.admit();
    }
  }

  private admit(): void {
    while (this.waiting.length > 0 && this.waiting[0].threads <= this.free) {
      const [{ threads, start }] = this.waiting.splice(0, 1);
      this.free -= threads;
      start();
    }
  }
}
